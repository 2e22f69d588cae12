"""An audio file's length is measured, and a bad one is refused with its cause."""

import io
import random

import numpy as np
import pytest
import soundfile

from scheduler.errors import Refused
from scheduler.formats import audio
from scheduler.formats.audio import check_length, read_audio
from tests.sounds import tone

KINDS = ["WAV", "MP3", "FLAC", "OGG"]


def noise(kind, seconds=6):
    """Loud, then silent, so that its first frames say little about its size."""
    samples = np.random.default_rng(1).uniform(-0.5, 0.5, seconds * 44100)
    samples[44100:] *= 0.0001
    soundfile.write(file := io.BytesIO(), samples, 44100, format=kind)
    return file.getvalue()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_measured(kind):
    read = read_audio(tone(5, kind=kind, title="Fresh rolls"))
    assert (read.suffix, read.tag) == (kind.lower(), "Fresh rolls")
    assert read.seconds == pytest.approx(5, abs=audio.PADDING)


def test_an_mp3_without_a_header_is_decoded_to_its_end():
    whole = noise("MP3")
    headerless = whole[whole.index(whole[:2], 100) :]
    assert abs(soundfile.info(io.BytesIO(headerless)).duration - 6) > 1
    assert read_audio(headerless).seconds == pytest.approx(6, abs=audio.PADDING)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("kept", [0.5, 0.9])
def test_part_of_a_file_is_refused(kind, kept):
    whole = noise(kind)
    with pytest.raises(Refused, match="cut off"):
        read_audio(whole[: int(len(whole) * kept)])


@pytest.mark.parametrize("content", [b"", b"Buy our bread", tone(1, kind="AIFF")])
def test_what_is_not_audio_of_a_known_kind_is_refused(content):
    with pytest.raises(Refused, match="Save it as WAV, MP3, M4A, FLAC or Ogg"):
        read_audio(content)


def test_the_limits_are_named():
    with pytest.raises(Refused, match="limit of 25 MB"):
        read_audio(tone(1).ljust(audio.MOST_AUDIO_BYTES + 1, b"\0"))
    with pytest.raises(Refused, match="limit of 10 min"):
        read_audio(tone(610, pitch=0, kind="FLAC"))
    with pytest.raises(Refused, match="empty"):
        read_audio(tone(0))


@pytest.mark.parametrize(("seconds", "cause"), [(30.2, "too long for a slot of 30 s"), (20, "too short")])
def test_audio_has_to_suit_its_slot(seconds, cause):
    check_length(read_audio(tone(30.03)), 30)
    check_length(read_audio(tone(29)), 30)
    with pytest.raises(Refused, match=cause):
        check_length(read_audio(tone(seconds)), 30)


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_read_or_refused(kind):
    chance, whole, outcomes = random.Random(kind), tone(1, kind=kind), set()
    for _ in range(150):
        damaged = bytearray(whole)
        for _ in range(3):
            damaged[chance.randrange(chance.choice([60, len(whole)]))] = chance.randrange(256)
        try:
            outcomes.add(read_audio(bytes(damaged)).seconds > 0)
        except Refused as refusal:
            outcomes.add(bool(str(refusal)))
    assert outcomes == {True}
