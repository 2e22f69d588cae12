"""Checking an advertisement's audio. Only decoding gives its true length, as headers can be wrong."""

import io
import os
import re
from contextlib import suppress
from hashlib import sha256
from threading import Thread
from typing import TYPE_CHECKING

from scheduler.errors import Refused
from scheduler.formats.spelling import write_length
from scheduler.models import Audio

if TYPE_CHECKING:
    from soundfile import SoundFile

MOST_AUDIO_BYTES = 25 * 2**20
LONGEST = 600  # seconds
PADDING = 0.1
"""Encoders add a little silence."""
TYPES = {"wav": "audio/wav", "mp3": "audio/mpeg", "flac": "audio/flac", "ogg": "audio/ogg"}

_SUFFIXES = {"WAV": "wav", "WAVEX": "wav", "MP3": "mp3", "FLAC": "flac", "OGG": "ogg"}
_OTHER_KIND = "This is not audio of a kind that Fairslot takes. Save it as WAV, MP3, FLAC or Ogg."
_CUT_OFF = "The audio is cut off or damaged, perhaps because a copy was interrupted. Save it again."
_DECLARED = re.compile(r"^data : (\d+) \(should be (\d+)\)", re.MULTILINE)
_UNKNOWN_SIZE = 2**31 - 2**20  # a recorder that cannot go back to the header writes about the largest number


def read_audio(content: bytes) -> Audio:
    import soundfile  # it brings numpy, which pages do not otherwise need

    if len(content) > MOST_AUDIO_BYTES:
        raise Refused(
            f"The audio is larger than the limit of {MOST_AUDIO_BYTES // 2**20} MB. Save it as MP3."
        )
    try:
        sound = soundfile.SoundFile(io.BytesIO(content))
    except soundfile.SoundFileError:
        raise Refused(_CUT_OFF if content.startswith((b"fLaC", b"OggS")) else _OTHER_KIND) from None
    with sound:
        if not (suffix := _SUFFIXES.get(sound.format)):
            raise Refused(_OTHER_KIND)
        try:
            frames = _checked_frames(content, sound)
        except soundfile.SoundFileError:
            raise Refused(_CUT_OFF) from None
        if not frames:
            raise Refused("The audio is empty.")
        return Audio(
            content=content,
            digest=sha256(content).hexdigest(),
            suffix=suffix,
            seconds=frames / sound.samplerate,
            tag=" ".join(sound.title.split())[:200],
        )


def _checked_frames(content: bytes, sound: "SoundFile") -> int:
    """Count its frames, and refuse a file that has fewer than its format says it should."""
    if sound.format == "MP3" and not _states_its_length(content):
        return _count_through_pipe(content)
    frames, sizes = _count(sound), _DECLARED.search(sound.extra_info)
    lacks_bytes = sizes and int(sizes[2]) < int(sizes[1]) < _UNKNOWN_SIZE
    lacks_last_page = sound.format == "OGG" and not _ends_its_stream(content)
    if frames < sound.frames - PADDING * sound.samplerate or lacks_bytes or lacks_last_page:
        raise Refused(_CUT_OFF)
    return frames


def _count(sound: "SoundFile") -> int:
    frames = 0
    while block := len(sound.read(2**18 // sound.channels, dtype="int16")):
        if (frames := frames + block) > (LONGEST + 1) * sound.samplerate:
            raise Refused(f"The audio is longer than the limit of {write_length(LONGEST)}.")
    return frames


def _sound_begins(mp3: bytes) -> int:
    """The offset just after its tags, whose size is written with seven bits to the byte."""
    has_tags = mp3.startswith(b"ID3")
    return 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(mp3[6:10]))) if has_tags else 0


def _states_its_length(mp3: bytes) -> bool:
    return bool(re.search(b"Xing|Info", mp3[(start := _sound_begins(mp3)) : start + 48]))


def _count_through_pipe(mp3: bytes) -> int:
    """Given a file, the decoder guesses the length from the first frame and stops there."""
    import soundfile

    reading, writing = os.pipe()

    def feed() -> None:
        with suppress(OSError), open(writing, "wb") as pipe:  # noqa: PTH123 (it is a descriptor)
            pipe.write(mp3[_sound_begins(mp3) :])

    (feeder := Thread(target=feed)).start()
    try:
        with soundfile.SoundFile(reading) as sound:  # which closes the descriptor, even if it fails
            return _count(sound)
    finally:
        feeder.join()


def _ends_its_stream(ogg: bytes) -> bool:
    page = ogg[ogg.rfind(b"OggS\0") :]
    return len(page) > 27 and bool(page[5] & 4) and len(page) >= 27 + page[26] + sum(page[27 : 27 + page[26]])


def check_length(audio: Audio, length: int) -> None:
    """Real advertisements run up to a second short. One that is much shorter has probably lost its end."""
    lasts = f"The audio lasts {audio.seconds:.1f} s"
    if audio.seconds > length + PADDING:
        raise Refused(f"{lasts}, which is too long for a slot of {write_length(length)}. Shorten it.")
    if audio.seconds < length - max(1.5, length / 10):
        raise Refused(f"{lasts}, which is too short for a slot of {write_length(length)}. It may be cut off.")
