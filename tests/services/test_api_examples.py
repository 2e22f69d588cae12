"""The shell examples of docs/using/api.md, as they are written, against a real server and worker."""

import csv
import json
import os
import re
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from tests.programs import ROOT, need
from tests.services.forms import PASSWORD
from tests.sounds import tone

DAY = date.today() + timedelta(days=3)
EXAMPLES = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/using/api.md").read_text(), re.S)


def run_examples(installation, script):
    """Returns the JSON objects that it printed."""
    need("curl")
    ours = {
        "https://airtime.example.org": installation.url,
        "2027-07-19": DAY,
        "2027-08-15": DAY + timedelta(days=27),
    }
    script = re.sub("|".join(ours), lambda found: str(ours[found[0]]), script)
    env = installation.env | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "no_proxy": "*"}
    options = {"cwd": installation.folder, "env": env, "capture_output": True, "text": True, "timeout": 180}
    done = subprocess.run(["bash", "-eo", "pipefail", "-c", script], **options)
    assert done.returncode == 0, done.stdout + done.stderr
    objects = subprocess.run([need("jq"), "--slurp", "map(objects)"], input=done.stdout, **options)
    return json.loads(objects.stdout)


def serve_later(installation, shift):
    installation.stop()
    installation.program = [sys.executable, ROOT / "tests/releases/launcher.py", ROOT]
    installation.env["TEST_CLOCK_SHIFT"] = str(shift.total_seconds())
    installation.serve()


def test_from_a_request_to_a_statement(installation, migrated):
    installation.env["DJANGO_SUPERUSER_PASSWORD"] = PASSWORD
    installation.run("createsuperuser", "--noinput", "--email", "traffic@example.org")
    installation.run("addchannel", "fm", "--time-zone", "Europe/London")
    installation.load("breaks", "days,start,length\ndaily,07:20,60\ndaily,08:20,60\ndaily,12:20,60\n")
    earlier = f"Bakery,{DAY - timedelta(days=1)},{DAY - timedelta(days=1)},daily,07:00,09:00,30"
    installation.load("requests", f"advertiser,first_day,last_day,days,from,to,min_length\n{earlier}\n")
    (installation.folder / "rolls.wav").write_bytes(sound := tone(30))
    (table := installation.folder / "copy.csv").write_text(
        "advertiser,title,length,file\nBakery,Rolls,30,rolls.wav\n"
    )
    installation.run("load", "advertisements", str(table), "--channel", "fm")
    *before, afterwards, by_break = EXAMPLES

    installation.serve()
    script = "".join(before) + "declare -p API DAY SALES PLAYOUT > variables"
    advertisers, request, approved, day = run_examples(installation, script)
    assert advertisers["items"] == [{"id": 1, "name": "Bakery", "archived": False}]
    assert (request["promised"], approved["status"], len(day["slots"])) == (True, "approved", 2)
    with (installation.folder / "day.csv").open(encoding="utf-8-sig") as file:
        starts = [row["start"] for row in csv.DictReader(file)]
    assert starts == [slot["start"] for slot in day["slots"]]

    serve_later(installation, datetime.fromisoformat(starts[0]) - datetime.now(UTC) - timedelta(minutes=10))
    [play] = run_examples(installation, f". ./variables\n{by_break}")
    assert (play["outcome"], (installation.folder / "spot.wav").read_bytes()) == ("aired", sound)

    serve_later(installation, timedelta(days=5))
    (installation.folder / "played.csv").write_text(f"time,artist\n{starts[0]},Bakery\n23:00:00,The Band\n")
    report, statement = run_examples(installation, f". ./variables\n{afterwards}")
    assert report["summary"] == "1 aired, 0 cut short, 1 missed, 0 unconfirmed"
    [totals] = statement["totals"]
    assert [totals[name] for name in ("ordered", "planned", "aired", "missed", "owed")] == [2, 2, 1, 1, 1]
