"""Measuring Ogg, which holds Vorbis, Opus or FLAC, and may be several files joined."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from scheduler.errors import Refused
from scheduler.formats.audio import decoding
from scheduler.formats.audio.measures import CUT_OFF, MOST_PARTS, Sound

_FIRST, _LAST = 2, 4
_FLAC_HEADER = 9  # bytes that Ogg puts before what is otherwise a FLAC file
_OTHERS = {b"Speex": "Speex", b"\x80theora": "a video", b"fishead": "a video"}


class _Page(NamedTuple):
    flags: int
    header: bytes
    body: bytes


def measure(content: bytes) -> Sound:
    files: list[list[_Page]] = []
    for page in islice(_pages(content), MOST_PARTS):
        if not files or (page.flags & _FIRST and files[-1][-1].flags & _LAST):
            files.append([])
        files[-1].append(page)
    if not files or not files[-1][-1].flags & _LAST:
        raise Refused(CUT_OFF)
    return decoding.measure_joined([_decodable(pages) for pages in files], "ogg")


def _pages(content: bytes) -> Iterator[_Page]:
    place = 0
    while content.startswith(b"OggS", place) and place + 27 <= len(content):
        start = place + 27 + content[place + 26]
        end = start + sum(content[place + 27 : start])
        if end > len(content):
            raise Refused(CUT_OFF)
        yield _Page(content[place + 5], content[place:start], content[start:end])
        place = end


def _decodable(pages: list[_Page]) -> bytes:
    for signature, name in _OTHERS.items():
        if pages[0].body.startswith(signature):
            raise Refused(f"This Ogg file holds {name}, which Fairslot does not take. Save it as WAV or MP3.")
    if pages[0].body.startswith(b"\x7fFLAC"):
        return b"".join(page.body for page in pages)[_FLAC_HEADER:]
    return b"".join(page.header + page.body for page in pages)
