"""Sets of weekdays. English is tried first, and then the other languages.

Traffic desks also write them by their English initials: `MWF`, `TTh`, `M-W-F--`.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial

from scheduler.formats.languages import DAY_NAMES, Language, folded, languages
from scheduler.formats.spelling.words import tidied
from scheduler.models import weekdays

_DAY_SETS = {
    **dict.fromkeys(["daily", "everyday", "all"], weekdays.EVERY_DAY),
    **dict.fromkeys(["weekdays", "weekday", "workdays"], weekdays.WORKDAYS),
    **dict.fromkeys(["weekends", "weekend"], weekdays.WEEKEND),
}
_DASH = re.compile(r" ?[-‐–—−] ?|(?<=\w) ?\.{2,} ?(?=\w)")
_LONGEST = 200
_HOW = "Write daily, weekdays, Mon-Fri or Sat Sun."

_MONDAY_FIRST, _SUNDAY_FIRST = (0, 1, 2, 3, 4, 5, 6), (6, 0, 1, 2, 3, 4, 5)
_SHORT = [[name[:length].lower() for length in (1, 2, 3)] for name in DAY_NAMES]
_THURSDAY, _SUNDAY = 3, 6
_MOST_INITIALS = 21


def read_days(text: str) -> int:
    """`daily`, `weekdays`, `Mon-Fri`, `Sat Sun`, `MWF`, `lun-ven` and the like, as weekday bits."""
    return _read(text, None)


def days_reader(texts: Iterable[str]) -> Callable[[str], int]:
    """A reader for cells that belong together. Beside `Mi` and `Sa-So`, `So` can only be Sunday."""
    foreign = [text for text in set(texts) if len(text) <= _LONGEST and not _in_english(text)]
    known = [found for text in foreign if (found := set(_in_other_languages(text)))]
    return cache(partial(_read, among=set.intersection(*known) if known else None))


def _read(text: str, among: Collection[int] | None) -> int:
    if any(map(str.isdigit, text)):
        raise ValueError(
            f"“{text}” is not a set of days. Weekdays have names, not numbers, and repeat every week. " + _HOW
        )
    readings = set[int]()
    if len(text) <= _LONGEST and not (readings := _in_english(text)):
        found = _in_other_languages(text)
        readings = {found[place] for place in among or () if place in found} or set(found.values())
    if len(readings) > 1:
        meanings = " or ".join(map(write_days, sorted(readings)))
        raise ValueError(f"“{text}” could mean {meanings}. Write the one that you mean.")
    if not readings:
        raise ValueError(f"“{text}” is not a set of days. {_HOW}")
    return readings.pop()


def _in_english(text: str) -> set[int]:
    if bits := in_places(text.strip()):
        return {bits}
    words = re.sub("every day|all days|all week", "daily", tidied(text))
    parts = _parts(words, ["to", "through", "thru", "till", "until"], ["and", "every"])
    if bits := _joined(parts, _weekday, _DAY_SETS):
        return {bits}
    return readings(parts, text)


@lru_cache(1000)
def _in_other_languages(text: str) -> dict[int, int]:
    """By the place of each language in which the whole text makes sense."""
    words = re.sub(r"\bt/m\b|\btot en met\b", "tm", folded(tidied(text)))
    found, is_sure = {}, False
    for place, language in enumerate(languages()):
        parts = _parts(words, language.range_words, language.fillers)
        if bits := _joined(parts, language.weekday, {}):
            found[place] = bits
            is_sure = is_sure or bits.bit_count() > 1 or _is_a_name(parts[0], language)
    return found if is_sure else {}


def _is_a_name(word: str, language: Language) -> bool:
    """Alone, the mere beginning of a name is more likely some other word."""
    return any(word in (full, f"{full}s", short) for full, short in language.days)


def _parts(text: str, range_words: Sequence[str], fillers: Sequence[str]) -> list[str]:
    """Single days, and ranges with a hyphen."""
    text = " ".join(_DASH.sub("-", text).replace(".", " ").split())
    for word in range_words:
        text = text.replace(f" {word} ", "-")
    return [part for part in re.split(r"[ ,;/&+|]+", _DASH.sub("-", text)) if part and part not in fillers]


def _joined(parts: Sequence[str], weekday: Callable[[str], int | None], sets: dict[str, int]) -> int:
    """No days at all, unless every part is understood."""
    bits = 0
    for part in parts:
        ends = [weekday(word) for word in part.split("-")]
        if part in sets:
            bits |= sets[part]
        elif len(ends) <= 2 and (first := ends[0]) is not None and (last := ends[-1]) is not None:
            bits |= weekdays.to_bits((first + step) % 7 for step in range((last - first) % 7 + 1))
        else:
            return 0
    return bits


def _weekday(word: str) -> int | None:
    """The one weekday that a word can mean. `T` and `S` could each mean two."""
    word = "wed" if word == "weds" else word
    matches = [number for number, name in enumerate(DAY_NAMES) if f"{name.lower()}s".startswith(word)]
    return matches[0] if len(matches) == 1 else None


def write_days(bits: int) -> str:
    if bits == weekdays.EVERY_DAY:
        return "daily"
    days = weekdays.from_bits(bits)
    names = [DAY_NAMES[day][:3] for day in days]
    consecutive = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{names[0]}-{names[-1]}" if consecutive else " ".join(names)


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
    if len(letters) > _MOST_INITIALS or _is_a_word(letters, written.strip(" .")):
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
