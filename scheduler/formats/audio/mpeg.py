"""Measuring MP3 and MP2 by counting their frames.

The decoder would stop after the first of two files that were joined, and it complains on standard error.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from scheduler.errors import Refused
from scheduler.formats.audio.measures import CUT_OFF, MOST_PARTS, PADDING, Sound, refuse_if_too_long

_FIRST_FRAME_WITHIN = 4096  # bytes, as a recording of a stream begins in the middle of a frame
_MOST_LOST = 0.1  # of the bytes between the first frame and the last
_TAG = re.compile(rb"ID3[\x02-\x04]..([\0-\x7f]{4})", re.DOTALL)
_ZEROS = re.compile(rb"\0*")
_HEADER = re.compile(rb"\xff(?=[\xe2-\xe5\xf2-\xf5\xfa-\xfd][\x10-\xef].)", re.DOTALL)
_HEADER_OR_TAG = re.compile(_HEADER.pattern + b"|" + _TAG.pattern, re.DOTALL)
_MPEG_1 = 3
_RATES = {_MPEG_1: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
_MPEG_1_KILOBITS = {
    2: (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    3: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
}
_LATER_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)


class _Frame(NamedTuple):
    start: int
    end: int
    layer: int
    rate: int
    seconds: float


class _Summary(NamedTuple):
    """What an encoder writes in a silent first frame."""

    seconds: float
    silence: float  # which it added, and a player leaves out


def measure(content: bytes) -> Sound | None:
    """None if this is not MPEG audio."""
    frames = filter(None, islice(_walk(content), MOST_PARTS))
    if not (first := next(frames, None)) or first.start > _FIRST_FRAME_WITHIN:
        return None
    summary = _summary(content, first)
    seconds = 0.0 if summary else first.seconds
    stated = summary.seconds if summary else 0.0
    lost, end = 0, first.end
    for frame in frames:
        if frame.start > end and not _TAG.search(content, end, frame.start):
            lost += frame.start - end
        end = frame.end
        if joined := _summary(content, frame):
            stated = max(stated, seconds) + joined.seconds
        else:
            seconds += frame.seconds
            refuse_if_too_long(seconds)
    if seconds < stated - max(PADDING, first.seconds) or lost > end * _MOST_LOST:
        raise Refused(CUT_OFF)
    return Sound(f"mp{first.layer}", seconds - (summary.silence if summary else 0), "")


def after_tags(content: bytes, place: int = 0) -> int:
    """The offset after any ID3 tags and zeros. A tag's size is written with seven bits to the byte."""
    for _ in range(MOST_PARTS):
        if zeros := _ZEROS.match(content, place):
            place = zeros.end()
        if not (tag := _TAG.match(content, place)):
            break
        place = tag.end() + sum(byte << 7 * power for power, byte in enumerate(reversed(tag[1])))
    return place


def _walk(content: bytes) -> Iterator[_Frame | None]:
    """Each frame, and None for each tag or false start between them."""
    place, in_step = 0, False
    while found := _HEADER_OR_TAG.search(content, place):
        frame = _frame_at(content, found.start())
        follows = in_step and found.start() == place
        if frame and (follows or _begins_a_run(content, frame)):
            place, in_step = frame.end, True
            yield frame
        else:
            place, in_step = after_tags(content, found.start()) if found[1] else found.end(), False
            yield None


def _begins_a_run(content: bytes, first: _Frame) -> bool:
    """Any bytes may look like one header, but not like three in a row."""
    second = _frame_at(content, first.end)
    third = second and _frame_at(content, second.end)
    return all(frame and (frame.layer, frame.rate) == (first.layer, first.rate) for frame in (second, third))


def _frame_at(content: bytes, start: int) -> _Frame | None:
    if not _HEADER.match(content, start):
        return None
    kind, speed = content[start + 1 : start + 3]
    version, layer, rate_number = kind >> 3 & 3, 4 - (kind >> 1 & 3), speed >> 2 & 3
    if rate_number == 3:
        return None
    rate = _RATES[version][rate_number]
    kilobits = (_MPEG_1_KILOBITS[layer] if version == _MPEG_1 else _LATER_KILOBITS)[(speed >> 4) - 1]
    samples = 1152 if version == _MPEG_1 or layer == 2 else 576
    end = start + samples * kilobits * 125 // rate + (speed >> 1 & 1)
    return _Frame(start, end, layer, rate, samples / rate) if end <= len(content) else None


def _summary(content: bytes, frame: _Frame) -> _Summary | None:
    body = content[frame.start : frame.end]
    if body[36:40] == b"VBRI":
        return _Summary(int.from_bytes(body[50:54]) * frame.seconds, 0)
    if not (mark := re.search(rb"(?:Xing|Info)\0\0\0([\0-\x0f])", body[:48])):
        return None
    flags, fields = mark[1][0], body[mark.end() :]
    count = int.from_bytes(fields[:4]) if flags & 1 else 0
    encoder = fields[sum(size for bit, size in enumerate([4, 4, 100, 4]) if flags >> bit & 1) :]
    before, after = divmod(int.from_bytes(encoder[21:24]), 2**12)
    silence = before + after if encoder.startswith((b"LAME", b"Lav")) else 0
    return _Summary(count * frame.seconds, silence / frame.rate)
