"""The channels and programmes in an XMLTV file's text, even if it is not quite XML."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape, unescape
from html.entities import html5
from io import StringIO
from itertools import islice, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from scheduler.errors import Refused
from scheduler.formats.reading.programmes.guide import Flaws, quoted, read_title

_ENTITIES = "The file defines XML entities, which Fairslot does not read. Save it without them."
_NOT_XMLTV = "This XML file is not an XMLTV guide, whose outermost element is <tv>."
_PREFIX = r"(?:[\w.-]{1,40}:)?"
_LITERAL = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:]]>|\Z)", re.DOTALL)
_ENTRY = re.compile(rf"<{_PREFIX}(programme|channel)(?=[\s>])")
_CHILD = re.compile(rf"<{_PREFIX}(title|length|display-name)(?=[\s>])([^<>]*)(?<!/)>")
_ATTRIBUTE = re.compile(r"""\s(start|stop|channel|id|units)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^>]*))""")


class Listing(NamedTuple):
    title: str
    start: str
    stop: str
    length: str


@dataclass
class Channels:
    """Each channel's programmes and display names, by its id."""

    listings: dict[str, list[Listing]] = field(default_factory=lambda: defaultdict(list))
    names: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, element: Element) -> None:
        if element.tag == "channel":
            shown = (read_title(name.text) for name in element.findall("display-name") if name.text)
            self.names[element.get("id", "").strip()] += shown
        elif element.tag == "programme":
            titles = ("".join(title.itertext()) for title in element.findall("title"))
            length = element.find("length")
            self.listings[element.get("channel", "").strip()].append(
                Listing(
                    read_title(next(filter(str.strip, titles), "")),
                    element.get("start", "").strip(),
                    element.get("stop", "").strip(),
                    "" if length is None else f"{length.text} {length.get('units')}",
                )
            )
            element.clear()


def channels_in(text: str, flaws: Flaws) -> Channels:
    # An odd encoding can yield halves of characters, which expat does not take.
    channels, text = Channels(), text.lstrip().encode(errors="replace").decode()
    try:
        for _, element in iterparse(StringIO(text)):
            if element.tag[0] == "{":
                element.tag = element.tag.rpartition("}")[2]
            if element.tag in ("programme", "channel"):
                channels.add(element)
    except DefusedXmlException as error:
        raise Refused(_ENTITIES) from error
    except RecursionError as error:
        raise Refused("This XML file cannot be read: its elements are nested too deeply.") from error
    except ParseError as error:
        channels = Channels()
        for element in _picked_out(text, flaws):
            channels.add(element)
        flaws.remark(
            f"The file is not well-formed XML, as happens with a bare & or an HTML entity. "
            f"{_where(text, error)} Its times and titles were read all the same: check those near the flaw."
        )
        return channels
    if element.tag != "tv":
        raise Refused(_NOT_XMLTV)
    return channels


def _where(text: str, error: ParseError) -> str:
    number, column = error.position
    line = next(islice(StringIO(text, newline=None), number - 1, None), "")
    return (
        f"The first flaw is in line {number}, at {quoted(line[max(0, column - 25) : column + 25].strip())}."
    )


def _picked_out(text: str, flaws: Flaws) -> Iterator[Element]:
    """The few parts that Fairslot uses, found by their tags without regard to what lies between."""
    text = _LITERAL.sub(lambda literal: escape(literal[1] or ""), text)
    if "<!ENTITY" in text:
        raise Refused(_ENTITIES)
    if not (root := re.search(rf"<{_PREFIX}(\w+)", text)) or root[1] != "tv":
        raise Refused(_NOT_XMLTV)
    entries = [entry.start() for entry in _ENTRY.finditer(text)]
    if not re.search(rf"</{_PREFIX}tv\s*>", text[entries[-1] if entries else 0 :]):
        raise Refused("This XML file cannot be read: it is cut short, and does not finish with </tv>.")
    for start, end in pairwise([0, *entries, len(text)]):
        piece = text[start:end]
        entry = _ENTRY.match(piece)
        closed = re.split(rf"</{_PREFIX}programme\s*>", piece)
        begins_with_programme = entry and entry[1] == "programme"
        for lost in closed[1:-1] if begins_with_programme else closed[:-1]:
            title = _element("programme", lost).findtext("title", "")
            flaws.leave_out(f"Programme “{read_title(title)}”", "Its opening tag cannot be read.")
        if entry:
            yield _element(entry[1], closed[0])


def _element(tag: str, text: str) -> Element:
    element = Element(tag, _attributes(text[1:].partition("<")[0]))
    children = list(_CHILD.finditer(text))
    for child, following in pairwise([*children, None]):
        assert child
        rest = text[child.end() : following.start() if following else None]
        closing = re.search(rf"</{_PREFIX}{child[1]}\s*>", rest)
        inner = rest[: closing.start()] if closing else rest.partition("<")[0]
        SubElement(element, child[1], _attributes(child[2])).text = _plain(re.sub(r"</?\w+ ?/?>", "", inner))
    return element


def _attributes(text: str) -> dict[str, str]:
    return {found[1]: _plain(found[2] or found[3] or found[4] or "") for found in _ATTRIBUTE.finditer(text)}


def _plain(text: str) -> str:
    """HTML's entities count too. Any other ampersand stands for itself."""
    return re.sub(
        r"&(#\w{1,10};)|&(\w{1,32};)",
        lambda found: unescape(found[0]) if found[1] else html5.get(found[2], found[0]),
        text,
    )
