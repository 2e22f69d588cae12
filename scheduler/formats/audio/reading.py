"""Telling a file's kind from its first bytes, whatever its name says."""

import re
from hashlib import sha256

from scheduler.errors import Refused
from scheduler.formats.audio import decoding, m4a, mpeg, ogg, wav
from scheduler.formats.audio.measures import CUT_OFF, MOST_AUDIO_BYTES, Sound, refuse_if_too_long, title_of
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


def read_audio(content: bytes) -> Audio:
    if len(content) > MOST_AUDIO_BYTES:
        raise Refused(
            f"The audio is larger than the limit of {MOST_AUDIO_BYTES // 2**20} MB. Save it as MP3."
        )
    sound = _measure(content)
    if sound.seconds <= 0:
        raise Refused("The audio is empty.")
    refuse_if_too_long(sound.seconds)
    title = "".join(letter if letter.isprintable() else " " for letter in sound.title)
    return Audio(
        content=content,
        digest=sha256(content).hexdigest(),
        suffix=sound.suffix,
        seconds=sound.seconds,
        tag=" ".join(title.split())[:200],
    )


def _measure(content: bytes) -> Sound:
    if content[4:8] == b"ftyp":
        return m4a.measure(content)
    body = content[mpeg.after_tags(content) :]
    if body.startswith((b"RIFF", b"RIFX", b"RF64")) and body[8:12] == b"WAVE":
        return wav.measure(body)
    if body.startswith(b"fLaC"):
        return decoding.measure_flac(body)
    if body.startswith(b"OggS"):
        return ogg.measure(body)
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, body, re.DOTALL):
            raise Refused(f"This is {kind}, which Fairslot does not take. Save it as {KINDS}.")
    if sound := mpeg.measure(body):
        return sound._replace(title=title_of(content, "mp3"))
    if content.startswith(b"ID3"):
        raise Refused(CUT_OFF)
    raise Refused(f"This is not audio of a kind that Fairslot takes. Save it as {KINDS}.")
