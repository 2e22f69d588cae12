"""Expanding iCalendar's recurrence rules within limits. Faults are raised as `ValueError`."""

import calendar
from collections.abc import Iterator
from datetime import MAXYEAR, datetime
from functools import cache

from dateutil.rrule import rrulestr
from icalendar import vRecur

from scheduler.errors import Refused
from scheduler.formats.reading.programmes.guide import check_count

MOST_DAYS_SEARCHED = 3_000_000
FEWEST_MINUTES_APART = 10
# icalendar and dateutil report a malformed file with whichever error they run into.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, OSError, RecursionError)
_PARTS = {
    *("FREQ", "INTERVAL", "WKST", "BYSETPOS", "BYMONTH", "BYWEEKNO", "BYYEARDAY", "BYMONTHDAY", "BYDAY"),
    *("BYHOUR", "BYMINUTE", "BYSECOND"),
}


class Expander:
    """Expands one file's rules, which share the limits."""

    def __init__(self) -> None:
        self.found = self.days_searched = 0

    def readings(self, rule: vRecur, first: datetime, last: datetime) -> list[datetime]:
        """What the clock reads at each repeat up to `last`, which stands in for the rule's UNTIL."""
        _check(rule)
        count = int(rule.get("COUNT", [0])[0])
        readings: list[datetime] = []
        shift = _years_to_calendars_end(first.year, max(first, last).year)
        searched_from = first.replace(year=first.year + shift)
        searched_to, stop = datetime.max, max(first, last).replace(year=max(first, last).year + shift)
        for match in _matches(rule, searched_from):
            if match > stop or 0 < count == len(readings):
                searched_to = match
                break
            readings.append(match.replace(year=match.year - shift))
            check_count(self.found + len(readings))
        self.found += len(readings)
        self.days_searched += (searched_to - searched_from).days * _cost_of_a_day(rule)
        self.check_days()
        if not readings and searched_to == datetime.max:
            raise ValueError("Its rule for repeating never matches a date.")
        return readings

    def check_days(self) -> None:
        if self.days_searched > MOST_DAYS_SEARCHED:
            raise Refused(
                "Added together, the file's repeating events cover more than the limit of "
                f"{MOST_DAYS_SEARCHED:,} days. Export fewer events, or a shorter period."
            )


def _check(rule: vRecur) -> None:
    frequency, interval = rule.get("FREQ", [""])[0], int(rule.get("INTERVAL", [1])[0])
    if unknown := [part for part in rule if part not in {*_PARTS, "COUNT", "UNTIL"} and part[:2] != "X-"]:
        raise ValueError(f"Its rule for repeating uses {unknown[0]}, which cannot be read.")
    if not frequency or not 1 <= interval <= 100_000:
        raise ValueError("Its rule for repeating needs a FREQ, and an INTERVAL from 1 to 100,000.")
    if rule.get("COUNT") == [0]:
        raise ValueError("Its rule for repeating has a COUNT of 0.")
    by_the_second = frequency == "SECONDLY" or len(rule.get("BYSECOND", [])) > 1
    if by_the_second or (frequency == "MINUTELY" and interval < FEWEST_MINUTES_APART):
        raise ValueError(f"It repeats more often than the limit of every {FEWEST_MINUTES_APART} minutes.")
    if (positions := len(rule.get("BYSETPOS", []))) > 10 or (
        positions and frequency in ("HOURLY", "MINUTELY")
    ):
        raise ValueError("BYSETPOS takes at most 10 positions, in a rule that is daily or slower.")


def _cost_of_a_day(rule: vRecur) -> int:
    return {"HOURLY": 5, "MINUTELY": 30}.get(rule["FREQ"][0], 1)


def _matches(rule: vRecur, first: datetime) -> Iterator[datetime]:
    endless = ";".join(f"{part}={','.join(map(str, rule[part]))}" for part in rule if part in _PARTS)
    try:
        yield from rrulestr(endless, dtstart=first)
    except (ValueError, IndexError, TypeError) as error:
        if f"year {MAXYEAR + 1}" not in str(error):  # the last week runs off the end of the calendar
            raise ValueError(f"Its rule for repeating cannot be read: {endless}.") from error


@cache
def _years_to_calendars_end(first: int, last: int) -> int:
    """How far these years can be moved ahead with each date keeping its weekday.

    dateutil gives up looking for a rule's next match only in the year 9999. Searching the last years that
    are like ours makes a rule that never matches cost decades and not millennia.
    """

    def kind(year: int) -> tuple[int, bool]:
        return calendar.weekday(year, 1, 1), calendar.isleap(year)

    years = range(first - 1, last + 2)
    shifts = range(MAXYEAR - last - 8, -1, -1)  # eight years hold a leap day
    return next((shift for shift in shifts if all(kind(year) == kind(year + shift) for year in years)), 0)
