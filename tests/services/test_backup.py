"""Backup and restore through the commands, with real databases."""

import gzip
import json
import re
import stat
import subprocess
from datetime import date, timedelta
from zipfile import ZipFile

import pytest
import requests

from tests.calendars import events_in
from tests.programs import Installation
from tests.services.forms import PASSWORD, Visitor
from tests.sounds import tone

DAY = date.today() + timedelta(days=3)
ON = ["--channel", "fm", "--date", DAY]
REQUESTS = "advertiser,first_day,last_day,days,from,to,min_length\n"
AWKWARD_ROWS = """
from datetime import datetime
from scheduler.models import *
Daypart.objects.filter(name="Midday").delete()
channel = Channel.objects.create(name='Čajovna\\u2028"📻"\\n', slug="fm", time_zone="UTC")
at = datetime.fromisoformat("2027-01-01T00:00:00.123456Z")
Upload.objects.create(channel=channel, content=bytes(range(256)), created_at=at)
run = Schedule.objects.create(
    channel=channel, date=at.date(), version=1, day_start=at.time(), audit={"score": 0.1 + 0.2}
)
bakery = Advertiser.objects.create(name="Bakery")
Slot.objects.bulk_create(Slot(schedule=run, advertiser=bakery, start=n, end=n + 1) for n in range(12_000))
"""
# Another process adds a channel with a break once the backup has begun.
BACKUP_BESIDE_A_WRITER = """
import subprocess, sys
from django.core.management import call_command
from django.db import connection

ADD = '''
from scheduler.models import Channel
Channel.objects.create(slug="late").breaks.create(days=1, start="09:00", length=30)
'''
written = []

def write_meanwhile(execute, sql, *rest):
    if 'FROM "scheduler_' in sql and not written:
        written.append(subprocess.run([sys.executable, sys.argv[0], "shell", "-c", ADD], timeout=25))
    return execute(sql, *rest)

with connection.execute_wrapper(write_meanwhile):
    call_command("backup", "during")
assert [done.returncode for done in written] == [0]
"""


def contents(path):
    """A backup's rows, by table."""
    tables = {}
    for entry in map(json.loads, gzip.decompress(path.read_bytes()).splitlines()[1:-1]):
        if isinstance(entry, dict):
            columns, rows = entry["columns"], tables.setdefault(entry["label"], [])
        else:
            rows.append(dict(zip(columns, entry, strict=True)))
    return tables


def everything_in(installation):
    installation.run("backup", "now")
    return contents(installation.folder / "now")


def refusal(installation, *args):
    done = installation.attempt(*args)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    return done.stderr


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    station = Installation(tmp_path_factory.mktemp("saved"))
    station.copy_in_tables()
    station.run("shell", "-c", AWKWARD_ROWS)
    station.run("backup", "saved")
    return station.folder / "saved"


def test_a_running_station_moves_from_the_embedded_database_to_postgresql(
    installation, new_postgres_database
):
    installation.env.pop("DATABASE_URL", None)
    installation.copy_in_tables()
    server = installation.serve()
    operator = Visitor(re.search(r"http\S+/join/\S+", server.output)[0])
    operator.press("Make my account", email="operator@example.org", password=PASSWORD)
    installation.run("addchannel", "fm", "--time-zone", "Europe/Paris", "--name", "Harbour FM")
    installation.load("breaks", "days,start,length\ndaily,09:20,30\ndaily,13:20,30\n")
    installation.load("requests", f"{REQUESTS}Café Zoë,{DAY},{DAY},daily,08:00,12:00,30\n")
    (installation.folder / "jingle.wav").write_bytes(tone(30))
    installation.load("advertisements", "advertiser,title,length,file\nCafé Zoë,Jingle,30,jingle.wav\n")
    installation.run("plan", *ON)
    installation.run("approve", *ON)
    urls = {row["name"]: row["url"] for row in installation.table("feeds", "--channel", "fm")}
    feeds = {url: requests.get(url).content for url in urls.values()}
    installation.run("backup", "station")
    server.kill()

    installation.env["DATABASE_URL"] = new_postgres_database()
    installation.run("restore", "station")
    installation.serve()
    assert {url: requests.get(url).content for url in feeds} == feeds
    installation.run("export", *ON, "--format", "playlists", "--output", "day.zip")
    assert ZipFile(installation.folder / "day.zip").read("FS1_Jingle.wav") == tone(30)
    operator.open(installation.url)
    returning = Visitor(installation.url)
    returning.press("Sign in", username="operator@example.org", password=PASSWORD)
    assert "Harbour FM" in operator.words
    assert "Harbour FM" in returning.words

    installation.load("requests", f"{REQUESTS}Cinema,{DAY},{DAY},daily,12:00,14:00,30\n")
    assert "2 of 2 advertisers have airtime" in installation.run("plan", *ON)
    installation.run("approve", *ON)
    [before], [after] = events_in(feeds[urls["Café Zoë"]]), events_in(requests.get(urls["Café Zoë"]).content)
    assert after.uid.value == before.uid.value


def test_every_value_survives_and_data_is_replaced_only_on_request(installation, migrated, saved):
    assert stat.S_IMODE(saved.stat().st_mode) == 0o600
    assert contents(saved)["scheduler.upload"][0]["created_at"] == "2027-01-01T00:00:00.123456+00:00"
    installation.run("addchannel", "other", "--time-zone", "UTC")
    assert "add --replace" in refusal(installation, "restore", saved)

    before = everything_in(installation)
    from_a_pipe = [*installation.program, "restore", "/dev/stdin", "--replace"]
    subprocess.run(from_a_pipe, input=saved.read_bytes(), env=installation.env, check=True)
    assert everything_in(installation) == contents(saved)
    [copy] = (installation.folder / "data" / "copies").iterdir()
    assert (contents(copy), stat.S_IMODE(copy.stat().st_mode)) == (before, 0o600)


def test_a_faulty_backup_changes_nothing(installation, migrated, saved):
    whole = saved.read_bytes()
    lines, middle = gzip.decompress(whole), len(whole) // 2
    faults = [
        (b"days,start,length\n", "not a Fairslot backup"),
        (whole[:-4], "damaged"),
        (whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :], "damaged"),
        (gzip.compress(b"".join(lines.splitlines(keepends=True)[:-1])), "damaged"),
        (gzip.compress(lines.replace(b'"version": 1', b'"version": 2', 1)), "newer Fairslot"),
        (gzip.compress(lines.replace(b"0002_dayparts", b"0999_later", 1)), "newer Fairslot"),
        (gzip.compress(lines.replace(b'[1, "Bakery"', b'[2, "Bakery"', 1)), "refused a row"),
    ]
    installation.run("addchannel", "other", "--time-zone", "UTC")
    before = everything_in(installation)
    for content, cause in faults:
        (installation.folder / "faulty").write_bytes(content)
        assert cause in refusal(installation, "restore", "faulty", "--replace")
    assert everything_in(installation) == before
    assert list((installation.folder / "data" / "copies").iterdir()) == []


def test_a_backup_from_an_earlier_release_is_migrated(installation, migrated):
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    as_before = "Station.objects.create(id=1, accepts_requests=False)"  # as an upgrade leaves it
    installation.run("shell", "-c", as_before)
    before = everything_in(installation)
    installation.run("migrate", "scheduler", "0001")  # before the usual dayparts were added
    installation.run("migrate", "contenttypes", "0001")  # with a column that has gone since
    installation.run("shell", "-c", "from scheduler.models import Daypart; Daypart.objects.all().delete()")
    installation.run("backup", "earlier")
    assert installation.attempt("migrate", "--check").returncode == 1  # the backup upgraded nothing
    assert "name" in contents(installation.folder / "earlier")["contenttypes.contenttype"][0]
    installation.run("migrate")

    installation.run("restore", "earlier", "--replace")
    assert everything_in(installation) == before


def test_a_backup_shows_one_moment_and_holds_up_no_writer(installation, migrated):
    before = everything_in(installation)
    installation.run("shell", "-c", BACKUP_BESIDE_A_WRITER)
    assert contents(installation.folder / "during") == before != everything_in(installation)


def test_a_backup_overwrites_only_another_backup(installation, migrated):
    (notes := installation.folder / "notes").write_text("Keep me")
    assert "exists and is not a backup" in refusal(installation, "backup", notes)
    assert notes.read_text() == "Keep me"
    assert "Cannot write missing/file: No such file" in refusal(installation, "backup", "missing/file")
