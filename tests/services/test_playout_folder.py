"""A real server, its worker and a real player under another user, with only the playout folder between."""

import os
import subprocess
import tempfile
from collections import Counter
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from tests.programs import need, wait_until
from tests.releases.outside import Site, shift_to
from tests.sounds import tone, tones_in

MONDAY = date(2027, 7, 19)
PITCHES = {"Bakery": 500, "Café Ümit": 800, "Cinema": 1100}
MUSIC = 200
COLUMNS = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break,spots_per_day"
TERMS = f"{MONDAY},{MONDAY + timedelta(2)},daily,09:00,14:00,1,yes,1,3,yes"
REQUESTS = f"{COLUMNS},promised\n" + "".join(f"{name},{TERMS}\n" for name in PITCHES)
BREAKS = "days,start,length\n" + "".join(f"Mon,{start},3\n" for start in ("10:30", "11:00", "11:30"))
BREAKS += "".join(f"Tue-Sun,{hour}:00,3\n" for hour in (10, 11, 12, 13))

# In the syntax of Liquidsoap 2.1. It logs as if it had begun at 10:00 London time and each song took half an
# hour. It stumbles over the bakery's spot in the second break.
SCRIPT = """
def spots(name) =
  def stumbles(spot) = string.contains(substring="11-00", name) and string.contains(substring="Bak", spot) end
  list.filter(fun (spot) -> not stumbles(spot), playlist.files(name))
end
found = file.ls(absolute=true, pattern="{day}_*.m3u", "{folder}")
lists = list.sort(fun (a, b) -> if a < b then -1 else 1 end, found)
items = list.fold(fun (so_far, name) -> [...so_far, "music.wav", ...spots(name)], [], lists)
played = playlist.list(loop=false, prefetch=20, [...items, "music.wav", "last.wav"])
def log(line) = file.write(append=true, data=line ^ "\\n", "{folder}/aired/played.csv") end
log("time,file")
skipped = ref(0)
def note(item) =
  log("#{{{started} + !skipped + int_of_float(source.time(played))}},#{{item['filename']}}")
  if path.basename(item["filename"]) == "music.wav" then skipped := !skipped + 1798 end
  if path.basename(item["filename"]) == "last.wav" then shutdown() end
end
output.file(%wav(channels=1, samplerate=8000), "recording.wav", mksafe(source.on_track(played, note)))
"""


@pytest.fixture
def shared():
    """Unlike the test's own folder, another user can reach it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def play(folder, studio):
    """The pitches that went on air. Only root can be somebody else."""
    started = int(datetime.fromisoformat(f"{MONDAY}T10:00+01:00").timestamp())
    script = SCRIPT.format(day=MONDAY, folder=folder, started=started).encode()
    studio.mkdir()
    studio.chmod(0o777)
    for name, content in {"day.liq": script, "music.wav": tone(1, MUSIC), "last.wav": tone(1, 0)}.items():
        (studio / name).write_bytes(content)
        (studio / name).chmod(0o644)
    other = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
    command, env = [need("liquidsoap"), "day.liq"], {"HOME": str(studio)}
    player = subprocess.run(command, cwd=studio, env=env, capture_output=True, timeout=300, **other)
    assert player.returncode == 0, player.stdout.decode() + player.stderr.decode()
    return [pitch for pitch, _ in tones_in(studio / "recording.wav") if pitch != MUSIC]


@pytest.mark.one_database
def test_from_an_order_to_a_make_good_with_nobody_at_the_desk(tmp_path, shared):
    clock, folder = tmp_path / "clock", shared / "fm"

    def move_to(moment):
        (tmp_path / "next").write_text(shift_to(moment))
        (tmp_path / "next").replace(clock)

    def in_the_folder():
        lines = [line for path in folder.glob("*.m3u") for line in path.read_text().splitlines()]
        return Counter(line.split(",")[1].split(" - ")[0] for line in lines if line.startswith("#EXTINF"))

    move_to(start := f"{MONDAY - timedelta(1)}T12:00Z")
    with Site(tmp_path, start, TEST_CLOCK_FILE=str(clock), FAIRSLOT_PLAYOUT=str(shared)) as site:
        site.copy_in_tables()
        site.run("addchannel", "fm", "--time-zone", "Europe/London", "--plan-ahead", 4, "--auto-approve")
        site.load("breaks", BREAKS), site.load("requests", REQUESTS)
        for pitch in PITCHES.values():
            (tmp_path / f"{pitch}.wav").write_bytes(tone(1, pitch, rate=44100))
        copy = "".join(f"{name},Visit {name},1,{pitch}.wav\n" for name, pitch in PITCHES.items())
        site.load("advertisements", f"advertiser,title,length,file\n{copy}")
        site.serve()
        wait_until(lambda: in_the_folder() == dict.fromkeys(PITCHES, 9), 180)

        site.run("takeoff", "--advertiser", "Cinema")
        wait_until(lambda: in_the_folder() == {"Bakery": 9, "Café Ümit": 9}, 180)

        move_to(f"{MONDAY}T12:05+01:00")
        assert Counter(play(folder, shared / "studio")) == {PITCHES["Bakery"]: 2, PITCHES["Café Ümit"]: 3}
        wait_until(lambda: in_the_folder() == {"Bakery": 10, "Café Ümit": 9}, 180)

        def statement():
            rows = site.table("export", "--channel", "fm", "--date", MONDAY, "--format", "statement")
            return Counter((row["advertiser"], row["outcome"]) for row in rows)

        right = {("Bakery", "aired"): 2, ("Bakery", "missed"): 1, ("Café Ümit", "aired"): 3}
        wait_until(lambda: statement() == right, 180)
        assert "Traceback" not in site.processes[0].output
