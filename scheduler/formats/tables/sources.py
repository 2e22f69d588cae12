"""Where in a file its table may be: a workbook's sheet, or text as one separator divides it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from scheduler.errors import Refused
from scheduler.formats.cells import Line
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables import delimited, workbooks
from scheduler.formats.tables.decoding import decode

HEADER_WITHIN = 50  # rows that hold something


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


def sources_in(content: bytes, options: Options) -> list[Source]:
    if workbooks.is_workbook(content):
        sheets = list(workbooks.sheets(content, options).items())
    else:
        sheets = [("", lines) for lines in delimited.readings(decode(content, options))]
    sources = [Source(name, [], lines) for name, lines in sheets]
    for source in sources:
        try:
            source.head.extend(islice(source.rest, HEADER_WITHIN))
        except Refused as refusal:
            source.refusal = refusal
    refusals = [source.refusal for source in sources if source.refusal]
    if refusals and not sources[0].head and len(refusals) == len(sources):
        raise refusals[0]
    return sources


def refuse_several_sheets(sources: Sequence[Source]) -> None:
    if len(names := {source.sheet: source.sheet for source in sources}) > 1:
        raise Ambiguous(f"Several sheets hold such a table: {', '.join(names)}. Choose one.", "sheet", names)
