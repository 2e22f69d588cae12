"""A real player plays an exported day, and its own log closes the loop."""

import csv
import io
import json
import subprocess
from datetime import datetime
from zipfile import ZipFile

import pytest

from scheduler.models import Outcome
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.review import approval
from tests.programs import need
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, advertise, air, daily, order, plan_days
from tests.sounds import tone, tones_in

PITCHES = {"Bakery": 500, "Café Ümit": 800, "Cinema": 1100}
MUSIC = 200

# In the syntax of Liquidsoap 2.1. It logs the day as if it had started playing at 10:00:00 London time.
SCRIPT = """
settings.init.allow_root.set(true)
items = list.fold(fun (so_far, name) -> [...so_far, "music.wav", ...playlist.files(name)], [], {lists})
played = playlist.list(loop=false, prefetch=20, [...items, "music.wav", "last.wav"])
def note(item) =
  time = {started} + int_of_float(source.time(played))
  file.write(append=true, data="#{{time}},#{{item['filename']}}\\n", "played.csv")
  if path.basename(item["filename"]) == "last.wav" then shutdown() end
end
output.file(%wav(channels=1, samplerate=8000), "recording.wav", mksafe(source.on_track(played, note)))
"""


@pytest.mark.slow
def test_what_a_player_could_not_play_is_missed_and_made_good(channel, fairslot, operator, set_now, tmp_path):
    add_breaks(channel, "10:00:01", "10:00:05", length=3, days="Mon")
    add_breaks(channel, "10:00", "11:00", "12:00", length=3, days="Tue-Sun")
    for (name, pitch), kind in zip(PITCHES.items(), ["WAV", "MP3", "FLAC"], strict=True):
        order(channel, name, 14, min_length=1)
        advertise(name, f"Visit {name}", 1, audio=tone(1, pitch, kind, rate=44100))
    monday = air(channel)
    day = ["--channel", "fm", "--date", MONDAY]
    fairslot("export", *day, "--format", "playlists", "--output", tmp_path / "day.zip")
    ZipFile(tmp_path / "day.zip").extractall(tmp_path)
    [removed] = tmp_path.glob("*Bakery*")
    removed.unlink()

    (tmp_path / "music.wav").write_bytes(tone(1, MUSIC, rate=44100))
    (tmp_path / "last.wav").write_bytes(tone(1, 0, rate=44100))
    (tmp_path / "played.csv").write_text("time,file\n")
    lists = sorted(path.name for path in tmp_path.glob("*.m3u"))
    started = int(datetime.fromisoformat("2027-07-19T10:00+01:00").timestamp())
    (tmp_path / "day.liq").write_text(SCRIPT.format(lists=json.dumps(lists), started=started))
    player = subprocess.run([need("liquidsoap"), "day.liq"], cwd=tmp_path, capture_output=True, timeout=300)
    assert player.returncode == 0, player.stdout.decode() + player.stderr.decode()

    expected = [MUSIC]
    for slots in monday.by_break(monday.slots.all()).values():
        expected += [*(PITCHES[s.advertiser.name] for s in slots if s.advertiser.name != "Bakery"), MUSIC]
    assert len(expected) == 7
    assert tones_in(tmp_path / "recording.wav") == [(pitch, 1) for pitch in expected]

    set_now("2027-07-19T20:00Z")
    report = fairslot("load", "aired", tmp_path / "played.csv", *day)
    assert "4 aired, 0 cut short, 0 missed, 2 unconfirmed" in report  # a player may hide an advertiser
    unconfirmed = monday.slots.filter(play=None).values_list("start", flat=True)
    mark(channel, MONDAY, list(unconfirmed), Outcome.MISSED, operator.user)
    statement = csv.DictReader(io.StringIO(fairslot("export", *day, "--format", "statement")))
    assert sorted((row["advertiser"], row["outcome"]) for row in statement) == sorted(
        2 * [("Bakery", "missed"), ("Café Ümit", "aired"), ("Cinema", "aired")]
    )

    rest = plan_days(channel, WEEK[1:])
    assert [sum(daily(rest, name)) for name in PITCHES] == [14, 12, 12]
    assert approval.approve_all(rest) == {}
    assert settling_debts.owing(channel) == []
