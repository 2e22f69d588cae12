"""What the reader of each kind of audio finds, and the limits on it."""

from io import BytesIO
from typing import NamedTuple

from tinytag import TinyTag, TinyTagException

from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Audio

MOST_AUDIO_BYTES = 25 * 2**20
LONGEST = 600  # seconds
PADDING = 0.1
"""Encoders add a little silence."""
MOST_PARTS = 100_000
"""Of the chunks, pages or boxes that a file is made of."""
CUT_OFF = "The audio is cut off or damaged, perhaps because a copy was interrupted. Save it again."


class Sound(NamedTuple):
    suffix: str
    seconds: float
    title: str


def title_of(content: bytes, suffix: str) -> str:
    """A damaged tag does not stop the sound from playing."""
    try:
        return TinyTag.get(f"audio.{suffix}", BytesIO(content), duration=False).title or ""
    except TinyTagException:
        return ""


def refuse_if_too_long(seconds: float) -> None:
    if seconds > LONGEST + 1:
        raise Refused(f"The audio is longer than the limit of {write_length(LONGEST)}.")


def check_length(audio: Audio, length: int) -> None:
    """Real advertisements run up to a second short. One that is much shorter has probably lost its end."""
    lasts = f"The audio lasts {audio.seconds:.1f} s"
    if audio.seconds > length + PADDING:
        raise Refused(f"{lasts}, which is too long for a slot of {write_length(length)}. Shorten it.")
    if audio.seconds < length - max(1.5, length / 10):
        raise Refused(f"{lasts}, which is too short for a slot of {write_length(length)}. It may be cut off.")
