"""Telling a file's kind from its first bytes, whatever its name says, and unwrapping WAV and Ogg."""

import re
from collections.abc import Iterator
from hashlib import sha256
from itertools import islice
from typing import Literal, NamedTuple

from scheduler.errors import Refused
from scheduler.formats.audio import m4a, measures, mpeg
from scheduler.models import Audio

KINDS = "WAV, MP3, M4A, FLAC or Ogg"
TYPES = {
    "wav": "audio/wav",
    "mp3": "audio/mpeg",
    "mp2": "audio/mpeg",
    "m4a": "audio/mp4",
    "flac": "audio/flac",
    "ogg": "audio/ogg",
}
_OTHER_KINDS = {
    rb"FORM....AIF[FC]": "AIFF audio",
    rb"\xff[\xf0\xf1\xf8\xf9]": "bare AAC audio",
    rb"#!AMR": "AMR audio",
    rb"caff": "CAF audio",
    rb"\x30\x26\xb2\x75": "Windows Media (WMA)",
    rb"\x1a\x45\xdf\xa3": "WebM or Matroska",
    rb"RIFF....AVI |\0\0\x01\xba": "a video",
    rb"PK\x03\x04": "a ZIP file or a document",
}

_UNKNOWN_SIZE = 2**31 - 2**20  # a recorder that cannot go back to the header writes about the largest number
_MOST_TAG_BYTES = 4096  # that may follow the sound of an empty file
_EXTENSIBLE = 0xFFFE
_MPEG = {0x50, 0x55}
_DECODED = {0x01, 0x02, 0x03, 0x06, 0x07, 0x11, 0x31, 0x38, 0x40}  # PCM, floats, A-law, mu-law, ADPCM and GSM
_OTHERS_IN_WAV = {
    0xFF: "AAC",
    0x160: "WMA",
    0x161: "WMA",
    0x2000: "Dolby AC-3",
    0x2001: "DTS",
    0xF1AC: "FLAC",
}

_FIRST, _LAST = 2, 4
_FLAC_HEADER = 9  # bytes that Ogg puts before what is otherwise a FLAC file
_OTHERS_IN_OGG = {b"Speex": "Speex", b"\x80theora": "a video", b"fishead": "a video"}


def read_audio(content: bytes) -> Audio:
    if len(content) > measures.MOST_AUDIO_BYTES:
        raise Refused(
            f"The audio is larger than the limit of {measures.MOST_AUDIO_BYTES // 2**20} MB. Save it as MP3."
        )
    sound = _measure(content)
    if sound.seconds <= 0:
        raise Refused("The audio is empty.")
    measures.refuse_if_too_long(sound.seconds)
    title = "".join(letter if letter.isprintable() else " " for letter in sound.title)
    return Audio(
        content=content,
        digest=sha256(content).hexdigest(),
        suffix=sound.suffix,
        seconds=sound.seconds,
        tag=" ".join(title.split())[:200],
    )


def _measure(content: bytes) -> measures.Sound:
    if content[4:8] == b"ftyp":
        return m4a.measure(content)
    body = content[mpeg.after_tags(content) :]
    if body.startswith((b"RIFF", b"RIFX", b"RF64")) and body[8:12] == b"WAVE":
        return measure_wav(body)
    if body.startswith(b"fLaC"):
        return measures.measure_flac(body)
    if body.startswith(b"OggS"):
        return measure_ogg(body)
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, body, re.DOTALL):
            raise Refused(f"This is {kind}, which Fairslot does not take. Save it as {KINDS}.")
    if sound := mpeg.measure(body):
        return sound._replace(title=measures.title_of(content, "mp3"))
    if content.startswith(b"ID3"):
        raise Refused(measures.CUT_OFF)
    raise Refused(f"This is not audio of a kind that Fairslot takes. Save it as {KINDS}.")


def measure_wav(content: bytes) -> measures.Sound:
    """Measuring WAV and RF64, which may hold MPEG frames instead of samples."""
    order: Literal["big", "little"] = "big" if content.startswith(b"RIFX") else "little"
    chunks = _chunks_up_to_data(content, order)
    description = chunks.get(b"fmt ", b"")
    if len(description) < 14:
        raise Refused(measures.CUT_OFF)
    encoding = int.from_bytes(description[:2], order)
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(description[24:28], order)
    if encoding in _DECODED:
        return measures.measure_decoded(content, "wav")
    if encoding not in _MPEG:
        name = _OTHERS_IN_WAV.get(encoding, f"encoding number {encoding}")
        raise Refused(f"This WAV file holds {name}, which Fairslot does not take. Save it as PCM WAV or MP3.")
    if not (sound := mpeg.measure(chunks[b"data"])):
        raise Refused(measures.CUT_OFF)
    return measures.Sound("wav", sound.seconds, measures.title_of(content, "wav"))


def _chunks_up_to_data(content: bytes, order: Literal["big", "little"]) -> dict[bytes, bytes]:
    chunks: dict[bytes, bytes] = {}
    place = 12
    for _ in range(measures.MOST_PARTS):
        name, size = content[place : place + 4], int.from_bytes(content[place + 4 : place + 8], order)
        if name == b"data" and b"ds64" in chunks:
            size = int.from_bytes(chunks[b"ds64"][8:16], order)
        chunks[name] = content[place + 8 : place + 8 + size]
        if not name or len(chunks[name]) < size < _UNKNOWN_SIZE:
            break
        if name == b"data":
            if not size and len(content) - place > _MOST_TAG_BYTES:
                raise Refused("This WAV file was never finished: its header gives no length. Save it again.")
            return chunks
        place += 8 + size + size % 2
    raise Refused(measures.CUT_OFF)


class _Page(NamedTuple):
    flags: int
    header: bytes
    body: bytes


def measure_ogg(content: bytes) -> measures.Sound:
    """Measuring Ogg, which holds Vorbis, Opus or FLAC, and may be several files joined."""
    files: list[list[_Page]] = []
    for page in islice(_pages(content), measures.MOST_PARTS):
        if not files or (page.flags & _FIRST and files[-1][-1].flags & _LAST):
            files.append([])
        files[-1].append(page)
    if not files or not files[-1][-1].flags & _LAST:
        raise Refused(measures.CUT_OFF)
    return measures.measure_joined([_decodable(pages) for pages in files], "ogg")


def _pages(content: bytes) -> Iterator[_Page]:
    place = 0
    while content.startswith(b"OggS", place) and place + 27 <= len(content):
        start = place + 27 + content[place + 26]
        end = start + sum(content[place + 27 : start])
        if end > len(content):
            raise Refused(measures.CUT_OFF)
        yield _Page(content[place + 5], content[place:start], content[start:end])
        place = end


def _decodable(pages: list[_Page]) -> bytes:
    for signature, name in _OTHERS_IN_OGG.items():
        if pages[0].body.startswith(signature):
            raise Refused(f"This Ogg file holds {name}, which Fairslot does not take. Save it as WAV or MP3.")
    if pages[0].body.startswith(b"\x7fFLAC"):
        return b"".join(page.body for page in pages)[_FLAC_HEADER:]
    return b"".join(page.header + page.body for page in pages)
