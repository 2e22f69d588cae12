"""Audio as phones, editors and radio stations write it. The files in `sounds` are tones made by ffmpeg."""

import random
from pathlib import Path

import pytest

from scheduler.errors import Refused
from scheduler.formats.audio import TYPES, check_length, read_audio
from tests.sounds import tone


def sound(name):
    return (Path(__file__).parent / "sounds" / name).read_bytes()


def tag(body=b"\0" * 20):
    return b"ID3\3\0\0\0\0" + bytes(divmod(len(body), 128)) + body


MP3 = tone(2, kind="MP3")
ORDINARY = {
    "AAC": (sound("aac.m4a"), "m4a", 2),
    "AAC with its index first": (sound("fast.m4a"), "m4a", 2),
    "Apple Lossless": (sound("alac.m4a"), "m4a", 2),
    "MP2": (sound("bare.mp2"), "mp2", 2),
    "MP2 in WAV": (sound("mp2.wav"), "wav", 5),
    "MP3 in WAV": (sound("mp3.wav"), "wav", 2.16),
    "RF64": (tone(2, kind="RF64"), "wav", 2),
    "extensible WAV": (tone(2, kind="WAVEX"), "wav", 2),
    "FLAC written to a stream": (sound("stream.flac"), "flac", 2),
    "FLAC after a tag": (tag() + tone(2, kind="FLAC"), "flac", 2),
    "Ogg FLAC": (sound("flac.oga"), "ogg", 2),
    "Opus": (tone(2, kind="OGG", subtype="OPUS"), "ogg", 2),
    "two tags": (tag() + tag() + MP3, "mp3", 2),
    "zeros after a tag": (tag() + bytes(9000) + MP3, "mp3", 2),
    "a tag that looks like frames": (tag(MP3) + MP3, "mp3", 2),
    "joined MP3": (sound("joined.mp3"), "mp3", 36.1),
    "joined FLAC": (tone(2, kind="FLAC") + tone(1, kind="FLAC"), "flac", 3),
    "joined Ogg": (tone(2, kind="OGG") + tone(1, kind="OGG"), "ogg", 3),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_audio_has_its_true_length(name, capfd):
    content, suffix, seconds = ORDINARY[name]
    audio = read_audio(content)
    assert (audio.suffix, audio.seconds) == (suffix, pytest.approx(seconds, abs=0.05))
    assert suffix in TYPES
    assert capfd.readouterr().err == ""


def test_joined_files_that_overrun_their_slot_are_refused():
    with pytest.raises(Refused, match=r"lasts 36\.\d s, which is too long"):
        check_length(read_audio(sound("joined.mp3")), 30)


def test_an_m4a_has_its_title():
    assert read_audio(sound("aac.m4a")).tag == "Rolls"


@pytest.mark.parametrize("name", [name for name in ORDINARY if name != "MP2"])
def test_a_copy_that_was_cut_off_is_refused(name):
    content = ORDINARY[name][0]
    with pytest.raises(Refused, match="cut off"):
        read_audio(content[: -min(len(content) // 4, 700)])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sound("video.mp4"), "a video"),
        (sound("frag.m4a"), "in fragments"),
        (sound("aac.m4a").replace(b"mp4a", b"drms"), "copy-protected"),
        (tone(1)[:20] + b"\0\x20" + tone(1)[22:], "holds Dolby AC-3"),
        (tone(1)[:40] + bytes(4) + tone(1)[44:], "never finished"),
        (tone(1, kind="AIFF"), "This is AIFF"),
        (b"\xff\xf1\x50\x80" * 9, "This is bare AAC"),
        (random.Random(1).randbytes(200_000), "not audio"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_is_told_its_cause(content, cause):
    with pytest.raises(Refused, match=cause):
        read_audio(content)


@pytest.mark.parametrize("name", ["AAC", "MP2 in WAV", "Ogg FLAC", "two tags"])
def test_damage_is_read_or_refused_quietly(name, capfd):
    chance, whole = random.Random(name), ORDINARY[name][0]
    for _ in range(100):
        damaged = bytearray(whole)
        for _ in range(5):
            damaged[chance.randrange(chance.choice([60, len(whole)]))] = chance.randrange(256)
        try:
            outcome = read_audio(bytes(damaged)).seconds
        except Refused as refusal:
            outcome = str(refusal)
        assert outcome
    assert capfd.readouterr().err == ""
