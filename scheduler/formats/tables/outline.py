"""What a person needs to see of a table in order to say which column is which, and which rows to keep."""

from dataclasses import dataclass, field
from hashlib import sha256
from itertools import islice

from scheduler.formats.options import Options
from scheduler.formats.tables.finding import Finder, NoHeader
from scheduler.formats.tables.headers import Kind, heading_key, labels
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
    def examples(self) -> list[str]:
        return list(islice(filter(None, self.values), 3))

    @property
    def can_choose_rows(self) -> bool:
        return 1 < len(self.values) <= MOST_VALUES


@dataclass(frozen=True)
class Outline:
    headings: list[Heading]
    has_header: bool
    columns: list[str]
    """Those that a heading may be read as."""

    @property
    def digest(self) -> str:
        """The same for two files with the same headings, in any order."""
        keys = sorted(heading_key(heading.text) for heading in self.headings)
        return sha256(repr(keys).encode()).hexdigest()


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
    headings = [Heading(text, names.get(place, "")) for place, text in enumerate(labels(header.headings))]
    for _, cells in islice(lines, rows):
        for heading, cell in zip(headings, cells, strict=False):
            if len(heading.values) <= MOST_VALUES:
                heading.values[cell] = None
    return Outline(headings, not header.is_made_up, kind.names)
