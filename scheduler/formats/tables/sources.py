"""Where in a file its table may be: a workbook's sheet, or text as a separator or its spacing divides it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from scheduler.errors import Refused
from scheduler.formats.cells import LAST_ROW, MOST_ROWS, Line, filled_lines, too_many_rows, trimmed
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables import fixed_width, workbooks
from scheduler.formats.tables.code_pages import code_page_of

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 2**16  # bytes

HEADER_WITHIN = 50  # rows that hold something

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000


def decode(content: bytes, options: Options) -> str:
    """A file's bytes as text, in whichever encoding it was saved."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or options.encoding or _detect(content, options)
    try:
        text = _decoded(content, encoding, options)
    except LookupError:
        raise Refused(f"“{encoding}” is not an encoding. Try a name like utf-8 or cp1252.") from None
    except ValueError:
        raise Refused(f"The file is damaged, or is not written in {encoding}.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if text.count("\0") < len(text) / 20:  # fixed-width exports leave a few
        text = text.replace("\0", "")
    if _CONTROL.search(text):
        raise _not_text()
    return text.replace("\ufeff", "")  # files joined end to end keep their marks


def _decoded(content: bytes, encoding: str, options: Options) -> str:
    """A file that may grow may end in the middle of a character."""
    if not options.may_grow:
        return content.decode(encoding)
    b"?".decode(encoding, "ignore")  # refuses a codec that gives no text, such as hex
    return codecs.getincrementaldecoder(encoding)().decode(content)


def _not_text() -> Refused:
    return Refused("This is not a text file. Save a table as CSV or XLSX.")


def _detect(content: bytes, options: Options) -> str:
    head = content[:_SAMPLE].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    with suppress(UnicodeError):
        _decoded(content, "utf-8", options)
        return "utf-8"
    if _CONTROL.search(head.decode("latin-1")):
        raise _not_text()
    return code_page_of(content, options.time_zone)


@dataclass
class Source:
    sheet: str
    head: list[Line]
    rest: Iterator[Line]
    refusal: Refused | None = None
    """What cut its head short. It matters only if this turns out to be the table."""

    def lines_from(self, place: int) -> Iterator[Line]:
        yield from self.head[place:]
        if self.refusal:
            raise self.refusal
        yield from self.rest

    @property
    def first_entry(self) -> int | None:
        """The place of the first line that is more than a title."""
        return next(
            (place for place, (_, cells) in enumerate(self.head) if len(set(filter(None, cells))) > 1), None
        )


def sources_in(content: bytes, options: Options, knows: Callable[[str], bool] | None = None) -> list[Source]:
    """Columns of a fixed width are looked for only with `knows`, which tells their headings."""
    if workbooks.is_workbook(content):
        sheets = list(workbooks.sheets(content, options).items())
    else:
        sheets = [("", lines) for lines in _divided(decode(content, options), knows)]
    sources = [Source(name, [], lines) for name, lines in sheets]
    for source in sources:
        try:
            source.head.extend(islice(source.rest, HEADER_WITHIN))
        except Refused as refusal:
            source.refusal = refusal
    refusals = [source.refusal for source in sources if source.refusal]
    if refusals and not sources[0].head and all(source.refusal or not source.head for source in sources):
        raise refusals[0]
    return sources


def refuse_several_sheets(sources: Sequence[Source]) -> None:
    if len(names := {source.sheet: source.sheet for source in sources}) > 1:
        raise Ambiguous(f"Several sheets hold such a table: {', '.join(names)}. Choose one.", "sheet", names)


def _divided(text: str, knows: Callable[[str], bool] | None) -> list[Iterator[Line]]:
    """The text as each likely separator divides it, the most frequent first, parsed on demand."""
    if max(text.count("\n"), text.count("\r")) > 2 * LAST_ROW:
        raise too_many_rows()
    lines = io.StringIO(text, newline="").readlines()
    if sum(1 for line in lines if line.strip(_SEPARATORS + ' "\r\n')) > 2 * MOST_ROWS:  # a row may span lines
        raise too_many_rows()
    if max(map(len, lines), default=0) > _LONGEST_LINE:
        raise Refused(f"A line is longer than the limit of {_LONGEST_LINE:,} characters.")
    head = "".join(lines[:100])
    declared = re.match(r"(?i)\"?sep=([^\w\r\n\"])", head)
    separators = declared[1] if declared else sorted(_SEPARATORS, key=head.count, reverse=True)
    ways = [_records(lines, separator) for separator in separators]
    filled = [line for line in lines[:100] if line.strip()]
    if knows and not any(sum(map(knows, line.split(each))) > 1 for line in filled for each in separators):
        is_separated = 2 * sum(separators[0] in line for line in filled) > len(filled)
        ways.insert(len(ways) if is_separated else 0, fixed_width.records(lines, knows))
    return list(map(filled_lines, ways))


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    while reader.line_num < len(lines):
        first, number = reader.line_num, number + 1
        try:
            cells = next(reader)
        except csv.Error:
            # Text after a closing quote is harmless, but a quote left open swallows the rows below it.
            if reader.line_num > first + 1 or lines[first].count('"') % 2:
                raise Refused(f"Row {number} opens a quotation mark that is not closed.") from None
            cells = next(csv.reader([lines[first]], delimiter=separator, skipinitialspace=True))
        yield [trimmed(cell) for cell in cells]
