"""What a person needs to see of a table in order to say which column is which, and which rows to keep."""

from dataclasses import dataclass, field
from itertools import islice

from scheduler.formats.options import Options
from scheduler.formats.tables.finding import Finder, NoHeader
from scheduler.formats.tables.headers import Kind, heading_key
from scheduler.formats.tables.leftovers import place_name
from scheduler.formats.tables.sources import sources_in

ROWS_SEEN = 5000
MOST_VALUES = 30


@dataclass
class Heading:
    text: str
    column: str
    """What it is read as, if anything."""
    values: dict[str, None] = field(default_factory=dict)
    """The first few that differ."""

    @property
    def can_choose_rows(self) -> bool:
        return 0 < len(self.values) <= MOST_VALUES


@dataclass(frozen=True)
class Outline:
    headings: list[Heading]
    has_header: bool

    @property
    def keys(self) -> list[str]:
        """The same for two files with the same headings, in any order."""
        return sorted(heading_key(heading.text) for heading in self.headings)


def outline(content: bytes, options: Options, kind: Kind, rows: int = ROWS_SEEN) -> Outline | None:
    """None for a week grid, whose columns are days."""
    finder, sources = Finder(kind, options), sources_in(content, options)
    try:
        header, lines = finder.find(sources)
    except NoHeader:
        header, lines = finder.likeliest(sources)
    if header.grid:
        return None
    names = {column.place: column.name for column in header.columns}
    headings = [Heading(text or place_name(p), names.get(p, "")) for p, text in enumerate(header.headings)]
    for _, cells in islice(lines, rows):
        for heading, cell in zip(headings, cells, strict=False):
            if len(heading.values) <= MOST_VALUES:
                heading.values[cell] = None
    return Outline(headings, not header.is_made_up)
