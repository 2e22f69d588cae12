"""Measuring M4A, as phones record it. Nothing here decodes it, so its boxes have to show that it is whole."""

from collections.abc import Iterator
from io import BytesIO
from itertools import islice

from tinytag import TinyTag, TinyTagException

from scheduler.errors import Refused
from scheduler.formats.audio.measures import CUT_OFF, MOST_PARTS, Sound

_ENCODINGS = {b"mp4a", b"alac"}
_OTHERS = {
    b"samr": "AMR",
    b"sawb": "AMR",
    b"ac-3": "Dolby AC-3",
    b"drms": "copy-protected audio",
    b"enca": "copy-protected audio",
}


def measure(content: bytes) -> Sound:
    names = {name for name, _ in islice(_boxes(content), MOST_PARTS)}
    if not names >= {b"moov", b"mdat"}:
        raise Refused(CUT_OFF)
    _check_tracks(content)
    if b"moof" in names:
        raise Refused("This M4A file is in fragments, and does not state its length. Save it as WAV or MP3.")
    sizes = sum(map(_bytes_of_samples, _inside(content, b"moov/trak/mdia/minf/stbl/stsz")))
    if sizes > sum(map(len, _inside(content, b"mdat"))):
        raise Refused(CUT_OFF)
    try:
        tags = TinyTag.get("audio.m4a", BytesIO(content))
    except TinyTagException:
        raise Refused(CUT_OFF) from None
    return Sound("m4a", tags.duration or 0, tags.title or "")


def _check_tracks(content: bytes) -> None:
    has_sound = False
    for track in _inside(content, b"moov/trak/mdia"):
        kind = next(_inside(track, b"hdlr"), b"")[8:12]
        encoding = next(_inside(track, b"minf/stbl/stsd"), b"")[12:16]
        if kind == b"vide":
            raise Refused("This is a video. Save its sound alone, as M4A, WAV or MP3.")
        if kind == b"soun" and encoding not in _ENCODINGS:
            name = _OTHERS.get(encoding, "audio other than AAC or Apple Lossless")
            raise Refused(f"This file holds {name}, which Fairslot does not take. Save it as WAV or MP3.")
        has_sound |= kind == b"soun"
    if not has_sound:
        raise Refused("This file holds no sound.")


def _bytes_of_samples(table: bytes) -> int:
    """The table gives one size for all, or else lists each."""
    if size := int.from_bytes(table[4:8]):
        return size * int.from_bytes(table[8:12])
    return sum(int.from_bytes(table[at : at + 4]) for at in range(12, len(table), 4)[:MOST_PARTS])


def _inside(content: bytes, path: bytes) -> Iterator[bytes]:
    """What each box at this path holds."""
    first, _, rest = path.partition(b"/")
    for name, body in islice(_boxes(content), MOST_PARTS):
        if name == first:
            yield from _inside(body, rest) if rest else [body]


def _boxes(content: bytes) -> Iterator[tuple[bytes, bytes]]:
    place = 0
    while place + 8 <= len(content):
        size, header = int.from_bytes(content[place : place + 4]), 8
        if size == 1:  # a longer number follows
            size, header = int.from_bytes(content[place + 8 : place + 16]), 16
        elif size == 0:  # it runs to the end
            size = len(content) - place
        if not header <= size <= len(content) - place:
            raise Refused(CUT_OFF)
        yield content[place + 4 : place + 8], content[place + header : place + size]
        place += size
