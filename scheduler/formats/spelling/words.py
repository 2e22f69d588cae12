"""Names, counts, and yes or no."""

import re
import unicodedata
from decimal import Decimal

from django.core.exceptions import ValidationError

from scheduler.models.carts import validate_cart

_YES = ("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔")
_NO = ("no", "n", "false", "f", "0", "0.0")
_CURRENCY = r"(?:(?:[A-Z]{0,2}[$£€¥₹₽₺₩₪₱₦]|[A-Z]{3}|R|kr\.?|zł|Kč|Ft|Fr\.?|lei) ?)?"
_MONEY = re.compile(
    _CURRENCY
    + r"(?P<whole>[1-9][0-9]{0,2}(?P<between>[ ,.'’])[0-9]{3}(?:(?P=between)[0-9]{3})?|[0-9]{1,9})"
    + r"(?:(?P<point>[.,])(?P<cents>[0-9]{1,2}))? ?"
    + _CURRENCY
)


def tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def read_count(text: str, most: int) -> int:
    match = re.fullmatch(r"([0-9]{1,9})(?:[.,]00?)?", plain_number(tidied(text), leading=3))
    if not match or not 1 <= int(match[1]) <= most:
        raise ValueError(f"“{text}” is not a whole number from 1 to {most}.")
    return int(match[1])


def read_cart(text: str) -> str:
    """As it is written, unless a spreadsheet has made `1002` into `1,002` or `1002.0`."""
    number = re.fullmatch(r"([0-9]+)(?:[.,]00?)?", plain_number(tidied(text), leading=3))
    cart = number[1] if number else text.strip()
    try:
        validate_cart(cart)
    except ValidationError as error:
        raise ValueError(f"“{text}” is not a cart. {error.messages[0]}") from None
    return cart


def plain_number(text: str, leading: int) -> str:
    """`1,200` and `1.2e+03` as `1200`. `1.000` could be one or a thousand, so it is left to be refused."""
    if re.fullmatch(r"\d(\.\d+)?e\+0?\d", text):
        return f"{float(text):.15g}"
    grouped = re.fullmatch(r"([1-9]\d*)(?:[ '’]|[.,](?!000))(\d{3})", text)
    return grouped[1] + grouped[2] if grouped and len(grouped[1]) <= leading else text


def read_money(text: str) -> Decimal:
    """`12.50`, `12,50`, `$1,200.00` or `1 200 kr`. No price has three decimals, so `1.200` is 1200."""
    found = _MONEY.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not found or found["between"] == (found["point"] or "none"):
        raise ValueError(
            f"“{text}” is not an amount of money. Write it like 12.50, with at most two decimals."
        )
    return Decimal(f"{re.sub('[^0-9]', '', found['whole'])}.{found['cents'] or '':0<2}")


def read_yes_or_no(text: str) -> bool:
    if (word := tidied(text)) not in _YES + _NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in _YES


def read_name(text: str, most: int = 200) -> str:
    name = text.strip()
    if len(name) > most:
        raise ValueError(f"A name holds at most {most} characters; this one has {len(name)}.")
    if "\0" in name:
        raise ValueError("A name cannot hold a null character.")
    return name


def read_advertiser(text: str) -> str:
    """Without the invisible differences that pasting brings in, so that typing the name finds it."""
    return read_name(unicodedata.normalize("NFC", text).replace("\xa0", " "))


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing, or the form of accents and apostrophes."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().replace("’", "'").split())
