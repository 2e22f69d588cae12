"""What every file reader shares: the options that settle an ambiguity, and the limits."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from scheduler.errors import Refused

MOST_BYTES = 30 * 2**20
ANSWERS = ("date_order", "encoding", "sheet", "guide_channel", "guide_clock", "same_number", "spots_are")
"""The options that answer a question about a file."""


@dataclass(frozen=True)
class Options:
    """Each is empty unless a person has chosen it."""

    date_order: str = ""  # "dmy" or "mdy"
    encoding: str = ""
    sheet: str = ""
    guide_channel: str = ""  # which of a file's channels
    guide_clock: str = ""  # "utc" or "channel": what an XMLTV time without an offset is on
    same_number: str = ""  # "lines" or "once": how a number counts that several rows of an order repeat
    spots_are: str = ""  # "day", "week" or "run": what a column of bare spots is for
    columns: tuple[tuple[str, str], ...] = ()  # a heading, and the column that it holds; empty to ignore it
    keep: tuple[tuple[str, str], ...] = ()  # a heading, and a value that the rows to be read have under it
    date: dt.date | None = None  # the calendar date of a playout log
    may_grow: bool = False  # a playout log may be unfinished, or half-copied
    begins_on: dt.date | None = None  # where a log's name gives the date that its rows lack
    folder: Path | None = None  # where the files that a table names are; only the shell has one
    time_zone: str = ""  # the channel's, which hints at a code page; loading sets it


class Ambiguous(Refused):
    """The file can be read in several ways. Setting `option` to one of `choices` settles it."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option, self.choices = option, choices  # each value, with a label for people


def check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise Refused(f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
