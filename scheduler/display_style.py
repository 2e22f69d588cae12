"""Dates, times and money in the way that the station writes them.

Pages, e-mail and calendar titles are written inside `following`. Outside it, as in commands, dates are
ISO and the clock has 24 hours, because a program may be reading.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache
from typing import NamedTuple

DATE_FORMATS = {
    "dmy": "{0:%a} {0.day} {0:%b %Y}",
    "mdy": "{0:%a, %b} {0.day}, {0:%Y}",
    "ymd": "{0:%a %Y-%m-%d}",
}


class Habits(NamedTuple):
    name: str = ""
    twelve_hour: bool = False
    date_format: str = ""
    currency: str = ""


_habits: ContextVar[Callable[[], Habits]] = ContextVar("habits", default=Habits)


@contextmanager
def following(load: Callable[[], Habits]) -> Iterator[None]:
    """`load` is called once at most, and only if something is written."""
    token = _habits.set(cache(load))
    try:
        yield
    finally:
        _habits.reset(token)


def current() -> Habits:
    return _habits.get()()


def dated(on: date, in_commands: str = "{0:%Y-%m-%d}") -> str:
    return DATE_FORMATS.get(current().date_format, in_commands).format(on)


def exact(at: time | datetime) -> str:
    """To the second, as a slot needs."""
    return _on_clock(at, f"{at.minute:02}:{at.second:02}")


def rough(at: time | datetime) -> str:
    """To the minute."""
    return _on_clock(at, f"{at.minute:02}")


def timed(at: time | datetime) -> str:
    """With its seconds only if it has any."""
    return exact(at) if at.second else rough(at)


def timed_end(at: time) -> str:
    if at != time():
        return timed(at)
    return "midnight" if current().twelve_hour else "24:00"


def moment(at: datetime) -> str:
    return f"{dated(at)} {rough(at)}"


def money(amount: Decimal) -> str:
    """A sign goes before the amount, and a word or a code after it."""
    currency = current().currency
    return f"{amount:,.2f} {currency}" if currency.isalpha() else f"{currency}{amount:,.2f}"


def _on_clock(at: time | datetime, rest: str) -> str:
    if current().twelve_hour:
        return f"{at.hour % 12 or 12}:{rest} {'am' if at.hour < 12 else 'pm'}"
    return f"{at.hour:02}:{rest}"
