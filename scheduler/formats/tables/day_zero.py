"""Times that come with a date around 1900, because a spreadsheet or database counts days from there.

`01/01/1900 00:30` is Excel's 24:30. But programs differ over which date is day zero, so a table's
times are read together.

1899-12-30, 00/01/1900 and 1904-01-01 are the row's own day, and 1904-01-02 is the night after. 1899-12-31 and
1900-01-01 are the night after if the table also has an earlier such date, or if all times with that date are
early: up to 06:00, or up to noon beside plain times. A table with only small hours on 1899-12-31 is refused.
"""

import re
from collections.abc import Collection, Iterable
from enum import Enum
from typing import NamedTuple

from scheduler.clock import DAY, HOUR
from scheduler.formats import spelling

_STAMP = re.compile(
    r"(?P<date>(?:[a-z]+,? )?\w+[-/. ]+\w+[-/., ]+\d+)\.?"
    r"(?:(?:,? |t)(?P<time>\d\d?[:.]\d\d(?:[:.]\d\d)?)(?P<fraction>[.,]\d+)? ?(?P<half>[ap]\.?m\.?)?"
    r"(?:z|utc|\+00:?00)?)?"
)
_YEARS = {"1899": 1899, "1900": 1900, "1904": 1904, "99": 1899, "00": 1900, "04": 1904}
_MONTHS = {"dec": "12", "jan": "1"}


class _Date(Enum):
    """A year, and its day and month with the smaller first, so that their written order does not matter."""

    DECEMBER_30 = 1899, 12, 30  # day zero in LibreOffice, Google Sheets and Access
    DECEMBER_31 = 1899, 12, 31  # their day one, and day zero in R
    JANUARY_0 = 1900, 0, 1  # day zero in Excel
    JANUARY_1 = 1900, 1, 1  # its day one, and day zero in SQL Server and Python
    JANUARY_2 = 1900, 1, 2
    MAC_ZERO = 1904, 1, 1
    MAC_ONE = 1904, 1, 2


class _Stamp(NamedTuple):
    date: _Date
    seconds: int


class DayZero:
    """Takes such dates off a table's cells, by what all of its times of day show."""

    def __init__(self, times: Collection[str]) -> None:
        stamps = [_stamp(cell) for cell in times if cell]
        self._has_plain_times = None in stamps
        self._latest: dict[_Date, int] = {}
        for on, seconds in filter(None, stamps):
            self._latest[on] = max(seconds, self._latest.get(on, 0))

    def without_date(self, cell: str) -> str:
        """`24:30:00` for `01/01/1900 00:30`. A cell without such a date stays as it is."""
        if not (stamp := _stamp(cell)):
            return cell
        if stamp.date is _Date.DECEMBER_31 and self._is_unsettled():
            same, next_night = (spelling.write_clock(stamp.seconds + later) for later in (0, DAY))
            raise ValueError(f"“{cell}” could be {same}, or {next_night} in the night after. Write one.")
        return spelling.write_clock(self._days_after_zero(stamp.date) * DAY + stamp.seconds)

    def _days_after_zero(self, on: _Date) -> int:
        match on:
            case _Date.DECEMBER_31 if _Date.JANUARY_1 in self._latest:
                return 0
            case _Date.DECEMBER_31:
                return 1 if self._has_any([_Date.DECEMBER_30]) or self._is_all_night(on) else 0
            case _Date.JANUARY_1:
                follows_zero = self._has_any([_Date.DECEMBER_30, _Date.DECEMBER_31, _Date.JANUARY_0])
                return 1 if follows_zero or self._is_all_night(on) else 0
            case _Date.JANUARY_2:
                return self._days_after_zero(_Date.JANUARY_1) + 1
        return 1 if on is _Date.MAC_ONE else 0

    def _has_any(self, dates: Iterable[_Date]) -> bool:
        return any(on in self._latest for on in dates)

    def _is_all_night(self, on: _Date) -> bool:
        """Whether the date has only such times as a list reaches by counting on past 24:00."""
        if on not in self._latest or (on is _Date.JANUARY_1 and _Date.JANUARY_2 in self._latest):
            return False
        return self._latest[on] <= (12 if self._has_plain_times else 6) * HOUR

    def _is_unsettled(self) -> bool:
        is_alone = len(self._latest) == 1 and not self._has_plain_times
        return is_alone and self._is_all_night(_Date.DECEMBER_31)


def _stamp(cell: str) -> _Stamp | None:
    if not 6 <= len(cell) < 60 or not (found := _STAMP.fullmatch(" ".join(cell.lower().split()))):
        return None
    words = [_MONTHS.get(word[:3], word) for word in re.findall(r"\w+", found["date"])[-3:]]
    year = words.pop(0 if len(words[0]) == 4 else -1)
    try:
        on = _Date((_YEARS[year], *sorted(map(int, words))))
        seconds = spelling.read_late(f"{found['time'] or 0} {found['half'] or ''}")
    except (KeyError, ValueError):
        return None
    if len(year) == 2 and not found["time"]:  # `01.01.00` is a time
        return None
    return _Stamp(on, seconds + round(float((found["fraction"] or "0").replace(",", "."))))
