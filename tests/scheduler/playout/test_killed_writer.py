"""However the writer ends, a reader finds whole files, and the next writer finishes the work."""

import os
import resource
import signal
from hashlib import sha256
from itertools import count
from pathlib import Path

import pytest

from scheduler.formats.writing.bundles import Bundle
from scheduler.models import Audio
from scheduler.workflows.playout import replacing_files
from tests.scheduler.builders import MONDAY

SOUNDS = {f"{name}.wav": name.encode() * 5000 for name in ("rolls", "films", "tyres")}
THEIRS = {"jingle.wav": b"The station's own"}


def day(**playlists):
    texts = {f"{name}.m3u": "\n".join(sounds).encode() for name, sounds in playlists.items()}
    names = [name for sounds in playlists.values() for name in sounds]
    return Bundle(MONDAY, texts, {n: Audio(tag=n, digest=sha256(SOUNDS[n]).hexdigest()) for n in names})


OLD = day(a=["rolls.wav", "films.wav"], b=["films.wav"], c=["films.wav"])
NEW = day(a=["rolls.wav", "tyres.wav"], b=["tyres.wav"], d=["rolls.wav"])


@pytest.fixture(autouse=True)
def sounds(monkeypatch):
    monkeypatch.setattr(replacing_files, "sound_of", lambda audio: SOUNDS[audio.tag])


def hold(folder, *bundles):
    with replacing_files.opened(folder) as is_mine:
        assert is_mine
        (mirror := replacing_files.Mirror(folder)).hold(bundles)
    assert mirror.in_the_way == []


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def is_killed(folder, prepare):
    """Has a process of its own go from the old day to the new one."""
    hold(folder, OLD)
    (folder / "jingle.wav").write_bytes(THEIRS["jingle.wav"])
    if not (child := os.fork()):
        try:
            prepare()
            hold(folder, NEW)
        finally:
            os._exit(0)
    return os.WIFSIGNALED(os.waitpid(child, 0)[1])


def check_whole_and_then(folder, bundle):
    found = files_in(folder)
    for name, content in found.items():
        assert content in [files.get(name) for files in (SOUNDS, THEIRS, OLD.texts, NEW.texts)]
        assert not name.endswith(".m3u") or set(content.decode().split()) <= found.keys()
    assert {"a.m3u", "b.m3u"} <= found.keys()
    hold(folder, bundle)
    assert files_in(folder) == THEIRS | bundle.texts | {name: SOUNDS[name] for name in bundle.audio}
    assert not list(folder.rglob("*.part"))
    hold(folder)
    assert files_in(folder) == THEIRS


def test_killed_in_the_middle_of_a_file(tmp_path):
    def die_after_a_part_of_it():
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    assert is_killed(tmp_path / "fm", die_after_a_part_of_it)
    assert [part.stat().st_size for part in tmp_path.rglob("*.part")] == [10_000]
    check_whole_and_then(tmp_path / "fm", NEW)


@pytest.mark.parametrize("wanted_next", [NEW, OLD], ids=["carrying on", "going back"])
def test_killed_before_each_rename_and_removal(tmp_path, wanted_next):
    def die_at(last):
        steps = count()

        def deadly(act):
            return lambda *args: os.kill(os.getpid(), signal.SIGKILL) if next(steps) == last else act(*args)

        Path.replace, Path.unlink = deadly(Path.replace), deadly(Path.unlink)

    for step in count():
        was_killed = is_killed(folder := tmp_path / str(step), lambda: die_at(step))  # noqa: B023
        check_whole_and_then(folder, wanted_next)
        if not was_killed:
            break
    assert step == 8  # two removals, four files, and the record before and after


@pytest.mark.parametrize("record", ["", "[1]", '{"jingle.wav": 7}', '{"../x": ["0"], "jingle.wav": ["0"]}'])
def test_a_damaged_record_costs_nobody_a_file(tmp_path, record):
    hold(folder := tmp_path / "fm")
    (folder / "jingle.wav").write_bytes(THEIRS["jingle.wav"])
    (folder / replacing_files.OWN / "record.json").write_text(record)
    hold(folder, NEW)
    hold(folder)
    assert files_in(folder) == THEIRS
