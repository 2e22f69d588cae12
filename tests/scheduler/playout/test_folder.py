"""The playout folder follows the approved days."""

import errno
import os
import shutil
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.models import Advertisement, Advertiser, Channel, PlayoutFolder
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.files.exporting import export
from scheduler.workflows.playout import replacing_files
from scheduler.workflows.playout.folder_job import Keeper
from scheduler.workflows.review import approval
from tests.scheduler.builders import MONDAY, WEEK, advertise, air
from tests.sounds import tone

PLAYLISTS = [f"2027-07-19_{hour:02}-20.m3u" for hour in (7, 8, 9)]
AUDIO = ["001001_Rolls.wav", "001002_Films.wav"]
PROBLEM = "The playout folder has a problem"


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}


def exported(channel, days=1):
    with ZipFile(export(channel, "playlists", MONDAY, days=days).open()) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def change(**settings):
    Channel.objects.update(**settings)


def test_it_holds_what_the_download_does_and_anyone_can_read_it(channel, monday, folder, keep, today):
    usual = os.umask(0o077)
    try:
        keep()
    finally:
        os.umask(usual)
    assert files_in(folder) == exported(channel)
    assert list(files_in(folder)) == AUDIO + PLAYLISTS
    assert {path.stat().st_mode & 0o777 for path in folder.rglob("*") if path.is_file()} == {0o644}
    assert [path.stat().st_mode & 0o7777 for path in (folder, folder / "aired")] == [0o755, 0o1777]
    assert PROBLEM not in today()


def test_the_files_follow_each_kind_of_change(channel, monday, folder, keep, fairslot):
    def new_copy():
        advertisements.withdraw(Advertisement.objects.get(title="Rolls"))
        advertise("Bakery", "Rolls", cart="1001", audio=tone(30, 900))

    def rename():
        Advertiser.objects.filter(name="Bakery").update(name="Corner Bakery")

    keep()
    for happening in (
        lambda: air(channel, WEEK[1]),
        new_copy,
        rename,
        lambda: fairslot(
            "block", "--channel", "fm", "--start", f"{MONDAY} 08:00", "--end", f"{MONDAY} 09:00"
        ),
        lambda: fairslot("takeoff", "--advertiser", "Cinema"),
        lambda: approval.unapprove(channel.schedules.approved().get(date=WEEK[1])),
    ):
        before = files_in(folder)
        happening()
        keep()
        assert before != files_in(folder) == exported(channel, days=2)
    assert files_in(folder)[AUDIO[0]] == tone(30, 900)
    assert AUDIO[1] not in files_in(folder)


def test_an_unchanged_day_is_not_written_again_nor_its_audio_read(channel, monday, folder, keep, monkeypatch):
    def stamps():
        return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.*[uv]")}

    keep()
    before, read = stamps(), []
    air(channel, WEEK[1])
    monkeypatch.setattr(replacing_files.Mirror, "_content_of", lambda _, name: read.append(name))
    with CaptureQueriesContext(connection) as queries:
        keep()
        Keeper().one_round()  # as after a restart
    assert len(stamps()) == len(before) + 3
    assert stamps().items() >= before.items()
    assert not read
    assert not [query for query in queries if '"scheduler_audio"."content"' in query["sql"]]


def test_a_day_goes_a_little_after_its_end(channel, monday, folder, keep, set_now):
    set_now("2027-07-20T06:10+01:00")
    keep()
    assert list(files_in(folder)) == AUDIO + PLAYLISTS
    set_now("2027-07-20T06:21+01:00")
    keep()
    assert files_in(folder) == {}


@pytest.mark.parametrize(("pattern", "count"), [("%H%M", 3), ("%a-%H", 6), ("%d-%H", 9)])
def test_a_name_that_comes_round_holds_the_nearest_day(channel, monday, folder, keep, today, pattern, count):
    air(channel, WEEK[1]), air(channel, WEEK[1] + (WEEK[6] - MONDAY))  # and the next Monday
    change(playlist_name=pattern)
    keep()
    assert len(list(folder.glob("*.m3u"))) == count
    assert PROBLEM not in today()


def test_two_recordings_never_share_a_name(channel, monday, folder, keep, set_now):
    air(channel, WEEK[1])
    set_now("2027-07-19T20:00+01:00")
    advertisements.withdraw(Advertisement.objects.get(title="Rolls"))
    advertise("Bakery", "Rolls", cart="1001", audio=tone(30, 900))
    keep()
    for name, pitch in {PLAYLISTS[0]: 500, "2027-07-20_07-20.m3u": 900}.items():
        [audio] = [line for line in (folder / name).read_text().splitlines() if line.endswith("Rolls.wav")]
        assert (folder / audio).read_bytes() == tone(30, pitch)


def test_it_holds_the_chosen_formats(channel, monday, folder, keep, today):
    keep()
    change(playout_formats=["log", "rivendell"], log_name="%m%d%y.LOG")
    keep()
    assert list(files_in(folder)) == ["071927.LOG", "072027.LOG", "fm-2027-07-19.txt", "fm-2027-07-20.txt"]
    assert files_in(folder)["fm-2027-07-19.txt"] == export(channel, "rivendell", MONDAY).content

    Advertisement.objects.filter(title="Films").update(cart="DA12")
    keep()
    assert len(files_in(folder)["fm-2027-07-19.txt"].splitlines()) == 3  # the bakery is not held up
    assert "Give one to: Cinema" in today()


def test_two_formats_cannot_have_one_name(monday, folder, keep, today):
    change(playout_formats=["playlists", "log"], log_name="%Y-%m-%d_07-20.M3U")
    keep()
    assert files_in(folder)[PLAYLISTS[0]].startswith(b"#EXTM3U")
    assert "Two files would be called 2027-07-19_07-20.M3U" in today()


def test_files_of_others_are_never_replaced_or_removed(monday, folder, keep, today, set_now):
    folder.mkdir()
    theirs = {"jingle.wav": b"ours", PLAYLISTS[0]: b"by hand"}
    for name, content in theirs.items():
        (folder / name).write_bytes(content)
    keep()
    assert f"in the way: {PLAYLISTS[0]}." in today()
    (folder / PLAYLISTS[1]).write_bytes(b"edited")
    set_now("2027-07-21T12:00Z")
    keep()
    assert files_in(folder) == theirs | {PLAYLISTS[1]: b"edited"}
    assert PROBLEM not in today()


def test_a_folder_that_is_away_is_not_made_and_is_filled_when_it_returns(monday, folder, keep, today):
    keep()
    before = files_in(folder)
    shutil.rmtree(folder.parent)
    keep()
    assert not folder.parent.exists()
    assert f"{folder.parent} is missing" in today()
    folder.parent.mkdir()
    keep()
    assert files_in(folder) == before
    assert PROBLEM not in today()
    (folder / AUDIO[0]).unlink()
    keep()
    assert files_in(folder) == before


def test_a_full_disk_leaves_the_day_whole(channel, monday, folder, keep, today, fairslot, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    keep()
    before = files_in(folder)
    fairslot("takeoff", "--advertiser", "Cinema")
    with monkeypatch.context() as patched:
        patched.setattr(os, "fsync", full)
        keep()
    assert files_in(folder) == before
    assert not list(folder.rglob("*.part"))
    assert "No space left on device" in today()
    keep()
    assert files_in(folder) == exported(channel)
    assert PROBLEM not in today()


def test_a_second_process_keeps_out(monday, folder, keep):
    with replacing_files.opened(folder) as is_mine:
        keep()
    assert is_mine
    assert files_in(folder) == {}


def test_a_new_short_name_leaves_no_days_behind(monday, folder, keep):
    keep()
    (folder / "notes.txt").write_text("Mine")
    change(slug="harbour")
    keep()
    assert list(files_in(folder)) == ["notes.txt"]
    assert list(files_in(folder.with_name("harbour"))) == AUDIO + PLAYLISTS


def test_today_tells_when_nothing_keeps_it_up(monday, keep, today, set_now, settings):
    keep()
    set_now("2027-07-19T06:31+01:00")
    assert "Nothing is keeping it up to date" in today()
    keep()
    assert PROBLEM not in today()
    settings.PLAYOUT_FOLDER = None
    Keeper().one_round()
    assert not PlayoutFolder.objects.exists()
