"""Bytes as text. A file in an old code page does not say which, so it is read only if one alone makes sense."""

import codecs
import re
from itertools import islice, pairwise

import charset_normalizer

from scheduler.errors import Refused
from scheduler.formats.reading import Ambiguous, Options

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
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
_PUNCTUATION = re.compile(r"[\xa0–—…«»]|(?<!\w)[‘“„£€¿¡]|[”“®™°€£](?!\w)|’")
_ACCENTED_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 2**16  # bytes
_MOST_WORDS = 20_000


def decode(content: bytes, options: Options) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or options.encoding or _detect(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise Refused(f"“{encoding}” is not an encoding. Try a name like utf-8 or cp1252.") from None
    except UnicodeError:
        raise Refused(f"The file is damaged, or is not written in {encoding}.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    if _CONTROL.search(text):
        raise _not_text()
    return text.replace("\ufeff", "")  # files joined end to end keep their marks


def _not_text() -> Refused:
    return Refused("This is not a text file. Save a table as CSV or XLSX.")


def _detect(content: bytes) -> str:
    head = content[:_SAMPLE].rstrip(b"\0")
    if b"\0" in head:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 8 or min(even, odd) > len(head) / 50:
            raise _not_text()
        return "utf-16-be" if even > odd else "utf-16-le"
    if _reading(content, "utf-8") is not None:
        return "utf-8"
    if _CONTROL.search(head.decode("latin-1")):
        raise _not_text()
    return _code_page(content)


def _reading(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _code_page(content: bytes) -> str:
    words = list(dict.fromkeys(m[0] for m in islice(_ACCENTED_WORD.finditer(content), _MOST_WORDS)))
    readings: dict[str, str] = {}  # each different text, and the first code page that gives it
    for name in _CODE_PAGES:
        if text := _reading(b" ".join(words), name):
            readings.setdefault(text, name)
    sensible = {text: name for text, name in readings.items() if _makes_sense(text)}
    in_one_language = [name for text, name in sensible.items() if _in_one_alphabet(text)]
    if ["cp1252"] in (in_one_language, list(sensible.values())):  # by far the most common
        return "cp1252"
    if len(sensible) == 1 and in_one_language:
        return in_one_language[0]

    names = [*sensible.values(), *readings.values()]
    if guess := charset_normalizer.from_bytes(content[:_SAMPLE].rpartition(b"\n")[0] or words[0]).best():
        names.insert(len(sensible), codecs.lookup(guess.encoding).name)
    word = next((w for w in words if len({_reading(w, name) for name in sensible.values()}) > 1), words[0])
    place = content.find(word)
    line = content[place : place + len(word) + 1]  # a character of two bytes may end in ASCII
    shown = {name: _reading(word, name) or line.decode(name, "ignore") for name in names}
    examples = " or ".join(f"“{text}” ({name})" for name, text in islice(shown.items(), 2))
    raise Ambiguous(
        f"Row {len(content[: place + 1].splitlines())}: the file does not say which encoding it is in, "
        f"and this could be {examples}. Choose the encoding, or save the file as CSV UTF-8.",
        "encoding",
        {name: f"{text} ({_CODE_PAGES.get(name, name)})" for name, text in shown.items()},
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
