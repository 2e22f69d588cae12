"""Measuring by decoding, as a header's length can be wrong or absent."""

import re
from io import BytesIO

from scheduler.errors import Refused
from scheduler.formats.audio.measures import CUT_OFF, PADDING, Sound, refuse_if_too_long

MOST_JOINED = 100
_UNKNOWN_FRAMES = 2**63 - 1
_FLAC_BEGINS = re.compile(rb"(?<=.)(?=fLaC[\0\x80]\0\0\x22)", re.DOTALL)


def measure_flac(content: bytes) -> Sound:
    return measure_joined(_FLAC_BEGINS.split(content, MOST_JOINED), "flac")


def measure_joined(files: list[bytes], suffix: str) -> Sound:
    """A player goes on through files that were joined end to end, but the decoder stops after the first."""
    if len(files) > MOST_JOINED:
        raise Refused(f"The audio is more than {MOST_JOINED} files joined together. Save it again as one.")
    sound = measure(files[0], suffix)
    for file in files[1:]:
        sound = sound._replace(seconds=sound.seconds + measure(file, suffix).seconds)
        refuse_if_too_long(sound.seconds)
    return sound


def measure(content: bytes, suffix: str) -> Sound:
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
