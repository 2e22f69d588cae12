"""Day and month names in European languages. Django's translations are read when first needed."""

import gettext
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import django

DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
MONTH_NAMES = [
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
]
# What the translations lack: the words for "to", and those for "from", "and" and "every". All are folded.
_SMALL_WORDS = {
    "bg": ("до", "от и"),
    "ca": ("a al", "de del i"),
    "cs": ("az", "a"),
    "da": ("til", "fra og hver"),
    "de": ("bis", "von und jeden"),
    "el": ("εωσ", "απο και"),
    "es": ("a al hasta", "de del y el los cada"),
    "fi": ("", "ja"),
    "fr": ("a au", "de du et le les chaque"),
    "hr": ("", "i"),
    "hu": ("", "es"),
    "it": ("a al alla", "da dal e il ogni"),
    "nb": ("til", "fra og hver"),
    "nl": ("tot tm", "van en elke"),
    "pl": ("", "i"),
    "pt": ("a ate", "de e"),
    "ro": ("", "si"),
    "ru": ("", "и"),
    "sk": ("az", "a"),
    "sv": ("till", "fran och varje"),
    "tr": ("", "ve"),
    "uk": ("", "і"),
}
RANGE_WORDS = sorted({word for words, _ in _SMALL_WORDS.values() for word in words.split()})

Names = list[list[str]]
"""For each day or month, its names, with the full one first."""


class Language(NamedTuple):
    days: Names
    months: Names
    range_words: list[str]
    fillers: list[str]

    def weekday(self, word: str) -> int | None:
        """From its name, a plural such as `montags`, or a beginning that no other day shares."""
        return _begun(word, self.days, shortest=2)

    def month(self, word: str) -> int | None:
        """Counted from 0."""
        return _begun(word, self.months, shortest=3)


def folded(text: str) -> str:
    """Without capitals and accents, which people often leave out."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("-feira", "")


@cache
def languages() -> list[Language]:
    return [_language(code) for code in _SMALL_WORDS]


def _language(code: str) -> Language:
    words = gettext.translation("django", Path(django.__file__).parent / "conf/locale", [code], fallback=True)
    days = [[words.gettext(name), words.gettext(name[:3])] for name in DAY_NAMES]
    months = [
        [words.gettext(name), words.pgettext("alt. month", name), words.gettext(name[:3].lower())]
        for name in MONTH_NAMES
    ]
    range_words, fillers = _SMALL_WORDS[code]
    return Language(_tidied(days), _tidied(months), range_words.split(), fillers.split())


def _tidied(names: Names) -> Names:
    return [[folded(name).rstrip(".") for name in own] for own in names]


def _begun(word: str, names: Names, shortest: int) -> int | None:
    """A full name wins over a longer one that it begins, as the Czech June does over July."""
    found = [number for number, (full, *_) in enumerate(names) if word in (full, f"{full}s")] or [
        number for number, own in enumerate(names) if any(name.startswith(word) for name in own)
    ]
    return found[0] if len(found) == 1 and len(word) >= shortest else None
