"""Measuring audio: what the reader of each kind finds, and the limits on it."""

import re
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

MOST_JOINED = 100
_UNKNOWN_FRAMES = 2**63 - 1
_FLAC_BEGINS = re.compile(rb"(?<=.)(?=fLaC[\0\x80]\0\0\x22)", re.DOTALL)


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


def measure_flac(content: bytes) -> Sound:
    return measure_joined(_FLAC_BEGINS.split(content, MOST_JOINED), "flac")


def measure_joined(files: list[bytes], suffix: str) -> Sound:
    """A player goes on through files that were joined end to end, but the decoder stops after the first."""
    if len(files) > MOST_JOINED:
        raise Refused(f"The audio is more than {MOST_JOINED} files joined together. Save it again as one.")
    sound = measure_decoded(files[0], suffix)
    for file in files[1:]:
        sound = sound._replace(seconds=sound.seconds + measure_decoded(file, suffix).seconds)
        refuse_if_too_long(sound.seconds)
    return sound


def measure_decoded(content: bytes, suffix: str) -> Sound:
    """Measuring by decoding, as a header's length can be wrong or absent."""
    import soundfile  # it brings numpy, which pages do not otherwise need

    class Stream(soundfile.SoundFile):  # type: ignore[misc]
        def seekable(self) -> bool:
            """Otherwise each read ends with a seek, which fails in a FLAC that states no length."""
            return False

    try:
        with Stream(BytesIO(content)) as sound:
            frames = 0
            while block := len(sound.read(2**18 // sound.channels, dtype="int16")):
                frames += block
                refuse_if_too_long(frames / sound.samplerate)
            if frames + PADDING * sound.samplerate < sound.frames < _UNKNOWN_FRAMES:
                raise Refused(CUT_OFF)
            return Sound(suffix, frames / sound.samplerate, sound.title)
    except soundfile.SoundFileError:
        raise Refused(CUT_OFF) from None
