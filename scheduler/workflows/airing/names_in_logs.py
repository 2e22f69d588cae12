"""The names by which a playout log may know a slot, from the surest to the least sure."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from enum import IntEnum
from functools import lru_cache

from scheduler.formats.reading.logs.log import Entry
from scheduler.models import Advertisement, Slot
from scheduler.models.carts import LONGEST_CART, cart_key

_FILE = re.compile(r"(?:.*[/\\])?(.+)\.(?:wav|mp[23]|m4a|flac|ogg|opus|aac|aiff?|wma)", re.IGNORECASE)
_OWN_CODE = re.compile(r"FS\d{1,18}(?![a-z\d])|\d{6}(?!\d)", re.IGNORECASE)  # as Fairslot names its files
_START = re.compile(rf"[\w-]{{1,{2 * LONGEST_CART}}}")
_UNLIKE_A_NAME = re.compile(r"(?=.*[^\d])\S*\d{3}\S*")  # DA1234, but not UB40 or 1001
_GOES_ON = re.compile(r"-\d")
_BRACKETED = re.compile(r"[(\[{<] ?#?([\w-]+) ?[)\]}>]")
_OF_A_SONG = re.compile(r"(?:19|20)\d\d|mp3|\d+(?:s|k|kbps|bpm)", re.IGNORECASE)

SHORTEST_CUT = 16
"""The narrowest field that a title is taken to have been cut to. A shorter start could be a song's title."""


class By(IntEnum):
    CODE = 1
    TITLE_AND_ADVERTISER = 2
    TITLE = 3
    ADVERTISER = 4


Name = tuple[By, str]
Carts = Mapping[str, Collection[str]]
"""Each known cart, with the titles and advertisers that go with it."""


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


def carts_among(groups: Iterable[set[Name]]) -> Carts:
    """Each group is the names of one slot or advertisement."""
    carts = defaultdict[str, set[str]](set)
    for names in groups:
        for cart in (text for by, text in names if by == By.CODE):
            carts[cart] |= {text for by, text in names if by != By.CODE and text != _plain(cart)}
    return dict(carts)


def names_in(entry: Entry, carts: Carts) -> set[Name]:
    """A title may be a file's name. One with an unquoted comma may have spilled into the artist."""
    title, code = _stem(entry.title), _stem(entry.code)
    plain, artist = _plain(title), _plain(entry.artist)
    names = {(By.TITLE_AND_ADVERTISER, plain + artist), (By.TITLE, plain), (By.ADVERTISER, artist or plain)}
    names.add((By.TITLE, plain + _plain(entry.artist.rpartition(",")[0])))
    for text, is_a_label in ((code, True), (title, title != entry.title)):
        for cart, is_sure in _carts_in(text, is_a_label):
            if (key := cart_key(cart)) in carts and (is_sure or any(n in plain + artist for n in carts[key])):
                names.add((By.CODE, key))
                break
    return names


def _stem(text: str) -> str:
    return file[1] if (file := _FILE.fullmatch(text)) else text


def _carts_in(text: str, is_a_label: bool) -> Iterator[tuple[str, bool]]:
    """What may be a cart, the longest first. If a song could have it too, the row must name its spot as well.

    A label is a file's name, or what a column of carts holds.
    """
    if start := _START.match(text):
        for end in reversed([gap.start() for gap in re.finditer(r"[-_]|$", start[0])]):
            cart, rest = text[:end], text[end:]
            is_set_off = rest.startswith("_") if rest else cart.isdecimal()
            is_sure = (is_a_label and not rest) or (is_set_off and _has_digit(cart))
            yield cart, is_sure or bool(_UNLIKE_A_NAME.fullmatch(cart) and not _GOES_ON.match(rest))
    if code := _OWN_CODE.match(text):
        yield code[0], True
    for found in _BRACKETED.finditer(text):
        cart, leads = found[1], is_a_label and found.start() == 0
        yield cart, _has_digit(cart) and len(cart) > 2 and (leads or not _OF_A_SONG.fullmatch(cart))


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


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
