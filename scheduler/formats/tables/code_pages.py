"""Guessing a file's code page. Files do not name it, so one is chosen only if no other makes sense,
or if it is the usual one where the channel is and gives words that look at home there.
"""

import codecs
import re
from itertools import islice, pairwise
from typing import NamedTuple

import charset_normalizer

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous

_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "iso8859-2": "Central European, ISO",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac-roman": "Macintosh",
    "cp850": "DOS",
}
_TWO_BYTE_PAGES = {
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
# The letters that one language adds to ASCII. A word read in the wrong code page seldom keeps to one set.
_ALPHABETS = [
    set(letters + letters.upper())
    for letters in [
        *(
            "àâæçéèêëîïôœùûüÿ",
            "äöüßé",
            "áéíñóúü",
            "áàâãçéêíóôõú",
            "àçèéìíïòóùú",
            "åæøé",
            "åäöé",
            "áæðéíóöúýþ",
        ),
        *("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ", "âçğıİîöşü"),
        *("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґђјљњћџ",
        "αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐ",
    ]
]
# Marks where they belong. Elsewhere, as in Mu–oz or Garc’a, they are another code page's letters.
_PUNCTUATION = re.compile(
    r"(?<![a-z])[\xa0–—]|[\xa0–—](?![a-z])|[«»]|(?<!\w)[‘“„£€¿¡]|[…’”“®™°€£](?!\w)|’(?=[st]\b)|(?<=\b\w)’"
)
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_SAMPLE = 2**16  # bytes
_MOST_WORDS = 20_000


class Region(NamedTuple):
    code_pages: tuple[str, ...]
    word: re.Pattern[str]
    """Matches a word, in small letters, that is spelt as words are there."""


def _region(code_pages: str, letters: str, never: str = "$.") -> Region:
    return Region(tuple(code_pages.split()), re.compile(rf"(?!.*(?:{never}))[a-z{letters}]+"))


# `never` matches what another code page's words turn into: Gdañsk, Petroviæ, Gyõr, Mìsto, Tøinec.
WESTERN = _region(
    "cp1252",
    "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœš",
    never="ñ(?![aeiouáéíóú])|iæ$|èi?æ|õ(?!e)|ã(?![eos]|$)|[ìù].|ò.{3}|eò|.š|"
    "[èø](?:[aouí]|i(?!e))|^[èø]e|[aou]è$",
)
_CENTRAL, _CYRILLIC = "cp1250 iso8859-2", "а-яёєіїґђјљњћџ"
_BY_CITY = {
    city: region
    for cities, region in [
        ("Warsaw Poland", _region(_CENTRAL, "ąćęłńóśźż", never="ń[aeiou]")),
        ("Prague", _region(_CENTRAL, "áčďéěíňóřšťúůýž", never="ř[rln]|rčm")),
        ("Bratislava", _region(_CENTRAL, "áäčďéíĺľňóôŕšťúýž", never="rčm")),
        ("Budapest", _region(_CENTRAL, "áéíóöőúüű")),
        ("Zagreb Ljubljana Sarajevo", _region(_CENTRAL, "čćđšž", never="rčm")),
        ("Belgrade Podgorica", _region(f"{_CENTRAL} cp1251", f"čćđšž{_CYRILLIC}", never="rčm")),
        ("Bucharest Chisinau", _region(_CENTRAL, "ăâîşţ", never="ăo")),
        ("Moscow Kyiv Kiev Minsk Sofia Skopje Kaliningrad Samara Volgograd", _region("cp1251", _CYRILLIC)),
        ("Yekaterinburg Omsk Novosibirsk Krasnoyarsk Irkutsk Vladivostok", _region("cp1251", _CYRILLIC)),
        ("Athens Nicosia", _region("cp1253", "ΐά-ώ")),
        ("Istanbul Turkey", _region("cp1254", "âçğıîöşü\u0307")),
        ("Vilnius", _region("cp1257", "ąčęėįšųūž", never="rčm")),
        ("Riga", _region("cp1257", "āčēģīķļņšūž", never="rčm")),
        ("Tallinn", _region("cp1257", "äõöüšž")),
        ("Reykjavik Faroe Iceland", _region("cp1252", "áæðéíóöøúýþ")),
    ]
    for city in cities.split()
}
_WESTERN_AREAS = {"Africa", "America", "Atlantic", "Australia", "Pacific", "Brazil", "Canada", "Mexico", "US"}
_WESTERN_CITIES = re.compile(
    "Amsterdam|Andorra|Belfast|Berlin|Brussels|Busingen|Copenhagen|Dublin|Gibraltar|Guernsey|Helsinki|"
    "Isle_of_Man|Jersey|Lisbon|London|Luxembourg|Madrid|Malta|Mariehamn|Monaco|Oslo|Paris|Rome|San_Marino|"
    "Stockholm|Vaduz|Vatican|Vienna|Zurich|GB|Eire|Portugal|NZ"
)


def region_of(time_zone: str) -> Region | None:
    area, city = time_zone.partition("/")[0], time_zone.rpartition("/")[2]
    is_western = area in _WESTERN_AREAS or _WESTERN_CITIES.fullmatch(city)
    return _BY_CITY.get(city, WESTERN if is_western else None)


def read_as(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def code_page_of(content: bytes, time_zone: str) -> str:
    words = list(dict.fromkeys(m[0] for m in islice(_ACCENTED_WORD.finditer(content), _MOST_WORDS)))
    _refuse_a_mixture(content, words)
    readings: dict[str, str] = {}  # each different text, and the first code page that gives it
    for name in _CODE_PAGES:
        if text := read_as(b" ".join(words), name):
            readings.setdefault(text, name)
    sensible = {text: name for text, name in readings.items() if _makes_sense(text)}
    in_one_language = [name for text, name in sensible.items() if _in_one_alphabet(text)]
    marks_only = [name for text, name in sensible.items() if _PUNCTUATION.sub("", text).isascii()]
    if ["cp1252"] in (in_one_language, marks_only, list(sensible.values())):  # by far the most common
        return "cp1252"
    if len(sensible) == 1 and in_one_language:
        return in_one_language[0]
    if (region := region_of(time_zone)) and (usual := _usual_in(region, words)):
        return usual

    word = next((w for w in words if len({read_as(w, name) for name in sensible.values()}) > 1), words[0])
    raise _which_encoding(content, word, list(sensible.values()), list(readings.values()))


def _usual_in(region: Region, words: list[bytes]) -> str | None:
    """The region's code page, if just one reading is plausible there."""
    plausible: dict[str, str] = {}
    for name in region.code_pages:
        text = read_as(b" ".join(words), name)
        if text and all(_is_at_home(word, name, region) for word in words):
            plausible.setdefault(text, name)
    return plausible.popitem()[1] if len(plausible) == 1 else None


def _is_at_home(word: bytes, code_page: str, region: Region) -> bool:
    """A Western name such as Müller is at home anywhere, if the code page spells it alike."""
    text = word.decode(code_page)
    is_borrowed = text == read_as(word, "cp1252")
    return _makes_sense(text) and all(
        (region.word.fullmatch(part.lower()) or (is_borrowed and WESTERN.word.fullmatch(part.lower())))
        and not any(a.isupper() and not a.isascii() and b.islower() for a, b in pairwise(part[1:]))
        for part in _PUNCTUATION.sub(" ", text).split()
        if not part.isascii()
    )


def _row_of(content: bytes, word: bytes) -> int:
    return len(content[: content.find(word) + 1].splitlines())


def _refuse_a_mixture(content: bytes, words: list[bytes]) -> None:
    """No one encoding would read a UTF-8 file with a few letters pasted in from a code page."""
    broken = [word for word in words if read_as(word, "utf-8") is None]
    text = b" ".join(words).decode("utf-8", "replace")
    if broken and len(re.findall(r"[A-Za-z][\xc0-\u017f]", text)) > text.count("\ufffd"):
        raise Refused(
            f"Row {_row_of(content, broken[0])}: “{broken[0].decode('utf-8', 'replace')}” is not in UTF-8, "
            "as the rest of the file is. Type it again."
        )


def _which_encoding(content: bytes, word: bytes, likely: list[str], possible: list[str]) -> Ambiguous:
    labels = _CODE_PAGES | _TWO_BYTE_PAGES
    sample = content[:_SAMPLE].rpartition(b"\n")[0] or word
    guess = charset_normalizer.from_bytes(sample, cp_isolation=list(labels)).best()
    guessed = [codecs.lookup(guess.encoding).name] if guess else []
    names = dict.fromkeys([*likely, *guessed, *_TWO_BYTE_PAGES, *possible])
    shown = {name: word.decode(name, "ignore") for name in names if read_as(content, name)}
    examples = " or ".join(f"“{text}”" for text in islice(dict.fromkeys(shown.values()), 2))
    return Ambiguous(
        f"Row {_row_of(content, word)}: the file does not say which encoding it is in, "
        f"and this could be {examples}.",
        "encoding",
        {name: f"{labels.get(name, name)}: {text}" for name, text in shown.items()},
    )


def _in_one_alphabet(text: str) -> bool:
    letters = {letter for letter in _PUNCTUATION.sub("", text) if not letter.isascii()}
    return any(letters <= alphabet for alphabet in _ALPHABETS)


def _makes_sense(text: str) -> bool:
    return all(_is_a_word(word) for word in _PUNCTUATION.sub(" ", text).split(" ") if not word.isascii())


def _is_a_word(word: str) -> bool:
    latin = [letter < "\u0370" for letter in word]
    plain = any(letter.isascii() for letter in word)
    stray_capital = any(
        a.islower() and a != "ß" and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)
    )
    well_formed = (plain or len(word) < 3) if all(latin) else not any(latin)
    return well_formed and not stray_capital and _in_one_alphabet(word)
