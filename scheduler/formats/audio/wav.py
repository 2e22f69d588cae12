"""Measuring WAV and RF64, which may hold MPEG frames instead of samples."""

from typing import Literal

from scheduler.errors import Refused
from scheduler.formats.audio import decoding, mpeg
from scheduler.formats.audio.measures import CUT_OFF, MOST_PARTS, Sound, title_of

_UNKNOWN_SIZE = 2**31 - 2**20  # a recorder that cannot go back to the header writes about the largest number
_MOST_TAG_BYTES = 4096  # that may follow the sound of an empty file
_EXTENSIBLE = 0xFFFE
_MPEG = {0x50, 0x55}
_DECODED = {0x01, 0x02, 0x03, 0x06, 0x07, 0x11, 0x31, 0x38, 0x40}  # PCM, floats, A-law, mu-law, ADPCM and GSM
_OTHERS = {0xFF: "AAC", 0x160: "WMA", 0x161: "WMA", 0x2000: "Dolby AC-3", 0x2001: "DTS", 0xF1AC: "FLAC"}


def measure(content: bytes) -> Sound:
    order: Literal["big", "little"] = "big" if content.startswith(b"RIFX") else "little"
    chunks = _chunks_up_to_data(content, order)
    description = chunks.get(b"fmt ", b"")
    if len(description) < 14:
        raise Refused(CUT_OFF)
    encoding = int.from_bytes(description[:2], order)
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(description[24:28], order)
    if encoding in _DECODED:
        return decoding.measure(content, "wav")
    if encoding not in _MPEG:
        name = _OTHERS.get(encoding, f"encoding number {encoding}")
        raise Refused(f"This WAV file holds {name}, which Fairslot does not take. Save it as PCM WAV or MP3.")
    if not (sound := mpeg.measure(chunks[b"data"])):
        raise Refused(CUT_OFF)
    return Sound("wav", sound.seconds, title_of(content, "wav"))


def _chunks_up_to_data(content: bytes, order: Literal["big", "little"]) -> dict[bytes, bytes]:
    chunks: dict[bytes, bytes] = {}
    place = 12
    for _ in range(MOST_PARTS):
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
    raise Refused(CUT_OFF)
