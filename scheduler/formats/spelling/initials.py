"""Weekdays by their English initials, as traffic desks write them: `MWF`, `TTh`, `M-W-F--`."""

from collections.abc import Iterator, Sequence

from scheduler.formats.languages import DAY_NAMES
from scheduler.models import weekdays

_MONDAY_FIRST, _SUNDAY_FIRST = (0, 1, 2, 3, 4, 5, 6), (6, 0, 1, 2, 3, 4, 5)
_SHORT = [[name[:length].lower() for length in (1, 2, 3)] for name in DAY_NAMES]
_THURSDAY, _SUNDAY = 3, 6
_LONGEST = 21


def in_places(text: str) -> int:
    """Seven places, each with its day's initial or a mark for a day off: `MTWTF--`. Otherwise no days."""
    if len(text := text.lower()) == 7 and not text.isalpha():
        for week in (_MONDAY_FIRST, _SUNDAY_FIRST):
            days = {day: mark for day, mark in zip(week, text, strict=True) if mark not in "-_."}
            if all(mark == _SHORT[day][0] for day, mark in days.items()):
                return weekdays.to_bits(days)
    return 0


def readings(parts: Sequence[str], written: str) -> set[int]:
    """Every set of days that the parts can spell in the order of a week. `TF` has two."""
    letters = " ".join(parts)
    if len(letters) > _LONGEST or _is_a_word(letters, written.strip(" .")):
        return set()
    found = {
        days
        for week in (_MONDAY_FIRST, _SUNDAY_FIRST)
        for days in _spelt(letters, week, with_u="Su" not in written)
    }
    # MTWTFS is Monday to Saturday. In MTWTFSU, the last letters may be one day or two.
    unbroken = {days for days in found if len(days) > 3 and days == tuple(range(days[0], days[-1] + 1))}
    is_plain = "-" not in letters and ("su" not in letters or "rfsu" in letters)
    return {weekdays.to_bits(days) for days in (unbroken if unbroken and is_plain else found)}


def _is_a_word(letters: str, written: str) -> bool:
    """Such as the heading of a grid's totals, or `Wt`, which is a Polish Tuesday."""
    return letters in ("", "r", "u", "sum", "sums") or (len(letters) == 2 and not written.isupper())


def _spelt(letters: str, week: Sequence[int], with_u: bool) -> Iterator[tuple[int, ...]]:
    if not letters:
        yield ()
    is_range = letters.startswith("-")
    letters = letters.removeprefix("-").lstrip()
    for place, day in enumerate(week):
        extra = ["r"] if day == _THURSDAY else ["u"] if day == _SUNDAY and with_u else []
        for short in filter(letters.startswith, _SHORT[day] + extra):
            rest = letters.removeprefix(short)
            if is_range and (rest.startswith("-") or len(week) == 7):  # M-W-F may be a list or two ranges
                continue
            for later in _spelt(rest, week[place + 1 :], with_u):
                yield (*(week[:place] if is_range else ()), day, *later)
