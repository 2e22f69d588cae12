"""A cart is the name under which a playout system keeps a recording, such as `1002` or `DA1234`."""

from django.core.validators import RegexValidator
from django.db import models

LONGEST_CART = 20

validate_cart = RegexValidator(
    rf"\A(?!0+\Z)[A-Za-z0-9][A-Za-z0-9_-]{{,{LONGEST_CART - 1}}}\Z",
    f"A cart is up to {LONGEST_CART} letters, digits, hyphens and underscores, such as 1002 or DA1234. "
    "It cannot be 0.",
)


def cart_field() -> "models.CharField[str, str]":
    return models.CharField(max_length=LONGEST_CART, blank=True, default="", validators=[validate_cart])


def cart_key(cart: str) -> str:
    """The same for all spellings of one cart: in capitals, or as a number of at least six digits."""
    return cart.lstrip("0").zfill(6) if cart.isdecimal() else cart.upper()


def is_for_rivendell(cart: str) -> bool:
    return cart.isdecimal() and len(cart_key(cart)) == 6
