"""The names by which a playout log may know a slot, from the surest to the least sure."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache

from scheduler.formats.reading.logs.log import Entry
from scheduler.models import Advertisement, Slot
from scheduler.models.carts import cart_key

_FILE = re.compile(r"(?:.*[/\\])?(.+)\.(?:wav|mp[23]|m4a|flac|ogg)", re.IGNORECASE)
_CODE = re.compile(r"(?:(FS\d{1,18})(?![a-z\d])|(\d{1,6})(?:_|$)|(\d{6})(?!\d))", re.IGNORECASE)

SHORTEST_CUT = 16
"""The narrowest field that a title is taken to have been cut to. A shorter start could be a song's title."""


class By(IntEnum):
    CODE = 1
    TITLE_AND_ADVERTISER = 2
    TITLE = 3
    ADVERTISER = 4


Name = tuple[By, str]


@lru_cache(maxsize=2**14)
def _plain(text: str) -> str:
    """Logs lose accents, punctuation and capitals."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def names_of_advertisement(advertisement: Advertisement) -> set[Name]:
    owner, title = _plain(advertisement.advertiser.name), _plain(advertisement.title)
    names = {
        (By.CODE, f"FS{advertisement.pk}"),
        (By.CODE, cart_key(advertisement.cart)),
        (By.TITLE_AND_ADVERTISER, owner + title),
        (By.TITLE_AND_ADVERTISER, title + owner),
        (By.TITLE, title),
        (By.TITLE, _plain(advertisement.audio.tag) if advertisement.audio else ""),
    }
    return {name for name in names if name[1]}


def names_of_slot(slot: Slot) -> set[Name]:
    own = {(By.CODE, cart_key(slot.cart_to_play)), (By.ADVERTISER, _plain(slot.advertiser.name))}
    return {name for name in own if name[1]} | (
        names_of_advertisement(slot.advertisement) if slot.advertisement else set()
    )


def names_in(entry: Entry) -> set[Name]:
    """A title may be a file's name. One with an unquoted comma may have spilled into the artist."""
    title = file[1] if (file := _FILE.fullmatch(entry.title)) else entry.title
    plain, artist = _plain(title), _plain(entry.artist)
    names = {(By.TITLE_AND_ADVERTISER, plain + artist), (By.TITLE, plain), (By.ADVERTISER, artist or plain)}
    names.add((By.TITLE, plain + _plain(entry.artist.rpartition(",")[0])))
    for text in (file[1] if (file := _FILE.fullmatch(entry.code)) else entry.code, title):
        if code := _CODE.match(text):
            names.add((By.CODE, cart_key(code[1] or code[2] or code[3])))
    return names


def starts_in(entry: Entry) -> set[str]:
    """How a longer name would begin, if the row's title was cut from it."""
    whole = [entry.title, entry.title.rpartition("\\")[2], entry.title.rpartition("/")[2]]
    if file := _FILE.fullmatch(entry.title):
        whole.append(file[1])
    return {_plain(text) for text in whole if len(text) >= SHORTEST_CUT - 1} - {""}  # it may end in a space


def resembles(entry: Entry, slot: Slot) -> bool:
    """Whether the row's title is the start of one of the slot's names, or holds one."""
    title, names = _plain(entry.title), [text for by, text in names_of_slot(slot) if by != By.CODE]
    return len(title) > 2 and any(
        name.startswith(title) or (len(name) > 4 and name in title) for name in names
    )


def is_by_another(entry: Entry, slot: Slot) -> bool:
    """A song may have an advertisement's title."""
    return bool(entry.artist) and _plain(slot.advertiser.name) not in _plain(entry.title + entry.artist)
