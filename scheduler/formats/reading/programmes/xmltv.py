"""Programmes from one channel of an XMLTV guide."""

import re
from bisect import bisect_right
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, timedelta
from io import StringIO
from typing import NamedTuple

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from scheduler.clock import Clock, Moment
from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.programmes.guide import Airing, Guide, check_count, read_title
from scheduler.formats.tables.decoding import decode

_TIME = re.compile(r"(\d{8})(\d{4})(\d\d)? *(?:([+-]\d\d:?\d\d)|(Z|UTC|GMT|BST))?")
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


class _Listing(NamedTuple):
    title: str
    start: str
    stop: str
    length: str


def read_xmltv(content: bytes, clock: Clock, options: Options) -> Guide:
    listings, names = _parse(_text(content, options))
    chosen = listings[_choose(listings, names, options.guide_channel)] if listings else []
    check_count(len(chosen))
    timed, faults = [], []
    for listing in chosen:
        try:
            start = _moment(listing.start, clock)
            timed.append((start.instant, _end(listing, start, clock), listing.title))
        except ValueError as error:
            faults.append(f"Programme “{listing.title}” at “{listing.start}”: {error}")
    if faults:
        raise Refused("\n".join(faults))
    guide, starts = Guide(), sorted(starts_at for starts_at, _, _ in timed)
    for starts_at, ends_at, title in timed:
        following = bisect_right(starts, starts_at)
        if ends_at or following < len(starts):
            guide.add_airing(Airing(starts_at, ends_at or starts[following], title), clock)
        else:
            guide.cover(starts_at, starts_at)
            guide.warnings.append(
                f"“{title}” at {clock.local(starts_at):%Y-%m-%d %H:%M} is left out: "
                "it has no stop time, and no programme follows it."
            )
    return guide


def _text(content: bytes, options: Options) -> str:
    declared = _DECLARED.match(content)
    if declared and not options.encoding and not declared[1].upper().startswith(b"UTF"):
        # An editor that saves as UTF-8 leaves the declaration as it was.
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                return content.decode(encoding)
    return decode(content, options)


def _parse(text: str) -> tuple[dict[str, list[_Listing]], dict[str, list[str]]]:
    """Each channel's programmes and display names, by its id."""
    listings: dict[str, list[_Listing]] = defaultdict(list)
    names: dict[str, list[str]] = defaultdict(list)
    try:
        for _, element in iterparse(StringIO(text.lstrip())):
            if element.tag == "channel":
                shown = (read_title(name.text) for name in element.findall("display-name") if name.text)
                names[element.get("id", "").strip()] += shown
            elif element.tag == "programme":
                length = element.find("length")
                listings[element.get("channel", "").strip()].append(
                    _Listing(
                        read_title(element.findtext("title", "")),
                        element.get("start", "").strip(),
                        element.get("stop", "").strip(),
                        "" if length is None else f"{length.text} {length.get('units')}",
                    )
                )
                element.clear()
    except DefusedXmlException as error:
        raise Refused(
            "The file defines XML entities, which Fairslot does not read. Save it without them."
        ) from error
    except ParseError as error:
        raise Refused(f"This XML file cannot be read: {error}.") from error
    if element.tag != "tv":
        raise Refused("This XML file is not an XMLTV guide, whose outermost element is <tv>.")
    return listings, names


def _choose(listings: dict[str, list[_Listing]], names: dict[str, list[str]], wanted: str) -> str:
    if wanted in listings:
        return wanted
    folded = wanted.strip().casefold()
    matches = [key for key in listings if not folded or folded in map(str.casefold, [key, *names[key]])]
    if len(matches) == 1:
        return matches[0]
    choices = {key: f"{names[key][0]} ({key})" if names[key] else key for key in matches or listings}
    cause = "has several channels" if matches else f"has no programmes for “{wanted}”"
    raise Ambiguous(
        f"The guide {cause}. Choose one of: {', '.join(choices.values())}.", "guide_channel", choices
    )


def _moment(text: str, clock: Clock) -> Moment:
    if match := _TIME.fullmatch(text):
        offset = match[4] or {None: "", "BST": "+0100"}.get(match[5], "Z")
        with suppress(ValueError):
            return clock.moment(datetime.fromisoformat(f"{match[1]}T{match[2]}{match[3] or '00'}{offset}"))
    raise ValueError(f"“{text}” is not a time like 20270328060000 +0100.")


def _end(listing: _Listing, start: Moment, clock: Clock) -> datetime | None:
    if listing.stop:
        if (end := _moment(listing.stop, clock).instant) < start.instant:
            raise ValueError("It stops before it starts.")
        return end
    if length := re.fullmatch(r"\s*(\d{1,5})\s+(seconds|minutes|hours)", listing.length):
        return start.after(timedelta(**{length[2]: int(length[1])}))
    return None
