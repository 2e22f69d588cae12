"""No command acts on the wrong database, and none upgrades or replaces one without a way back."""

import os
import re
import resource
import shutil
import sqlite3
import stat
import subprocess
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
import requests

from scheduler.workflows.operations import safety_copies
from tests.programs import ROOT, Installation, free_port, shared_postgres, wait_until
from tests.services.test_backup import contents, refusal

ON = ["--channel", "fm", "--date", "2027-03-01"]
FROM_THE_FUTURE = (
    "INSERT INTO django_migrations (app, name, applied) VALUES ('scheduler', '0999_later', '2030-01-01')"
)


def sqlite_file(installation):
    return installation.folder / "data" / "fairslot.sqlite3"


def copies(installation):
    return sorted((installation.folder / "data").glob("copies/*"))


def sql(installation, statement):
    url = installation.env.get("DATABASE_URL")
    with closing(psycopg.connect(url) if url else sqlite3.connect(sqlite_file(installation))) as db, db:
        db.execute(statement)


def channels_in(backup):
    return [row["slug"] for row in contents(backup)["scheduler.channel"]]


def is_private(path):
    return stat.S_IMODE(path.stat().st_mode) == 0o600


@pytest.fixture(scope="module")
def pattern(tmp_path_factory):
    pattern = Installation(tmp_path_factory.mktemp("station"))
    added = pattern.attempt("addchannel", "fm", "--time-zone", "UTC")
    assert (added.stdout, str(sqlite_file(pattern)) in added.stderr) == ("Added fm.\n", True)
    pattern.run("backup", "saved")
    return pattern.folder


@pytest.fixture
def embedded(tmp_path, pattern):
    """A station on SQLite, with its backup in `saved`."""
    shutil.copytree(pattern, tmp_path, dirs_exist_ok=True)
    return Installation(tmp_path)


@pytest.fixture(params=["sqlite", "postgresql"])
def station(request, embedded):
    if request.param == "postgresql":
        embedded.env["DATABASE_URL"] = shared_postgres().new_database().replace("@", ":hunter2@")
        embedded.run("restore", "saved")
    return embedded


@pytest.mark.parametrize(
    "args",
    [
        ["backup", "file"],
        ["export", *ON, "--format", "csv"],
        ["load", "breaks", "file", "--channel", "fm"],
        ["feeds", "--channel", "fm"],
        ["approve", *ON],
        ["plan", *ON],
        ["migrate", "--check"],
    ],
    ids=lambda args: args[0],
)
def test_a_command_that_needs_a_station_creates_no_database(tmp_path, args):
    nowhere = Installation(tmp_path)
    assert f"no station in the SQLite database {sqlite_file(nowhere)}" in refusal(nowhere, *args)
    assert {path.name for path in tmp_path.rglob("*")} == {"data", "secret-key"}


def test_an_empty_database_does_not_replace_a_stations_backup(embedded):
    embedded.env["FAIRSLOT_DATA"] = str(embedded.folder / "stray")
    embedded.run("migrate")
    assert "will not replace the backup saved" in refusal(embedded, "backup", "saved")
    assert channels_in(embedded.folder / "saved") == ["fm"]
    for _ in ("a new file", "another empty backup"):
        done = embedded.attempt("backup", "empty")
        assert (done.returncode, "Warning: it holds no channel" in done.stderr) == (0, True)


def test_the_documented_cron_line_backs_up_the_station(station):
    folder = station.folder
    [line] = re.findall(r"```crontab\n(?:\S+ ){5}(.*)\n```", (ROOT / "docs/running/backup.md").read_text())
    [settings] = re.findall(
        r"```sh\n(FAIRSLOT_URL=.*?)```", (ROOT / "docs/running/deployment.md").read_text(), re.S
    )
    assert "<traffic@example.org>" in settings
    url = station.env.get("DATABASE_URL", "")
    ours = f"FAIRSLOT_DATA={folder}/data\nDATABASE_URL={url}\nREDIS_URL=\n"
    (folder / "fairslot.env").write_text(settings + ours)
    assert not re.search(r"(?<!\\)%", line)  # cron would end the command there
    for written, here in {
        r"\%": "%",
        "/etc/": f"{folder}/",
        "/opt/fairslot/bin/fairslot": " ".join(station.program),
        "/var/backups/fairslot": str(folder),
    }.items():
        line = line.replace(written, here)

    as_cron = {"HOME": str(folder), "PATH": "/usr/bin:/bin"}
    done = subprocess.run(["/bin/sh", "-c", line], env=as_cron, cwd=folder, capture_output=True, text=True)
    assert [channels_in(backup) for backup in folder.glob("???.backup")] == [["fm"]], done.stderr
    assert (url.rpartition("/")[2] or str(sqlite_file(station))) in done.stderr
    assert "hunter2" not in done.stdout + done.stderr


def test_an_upgrade_keeps_a_copy_that_restores(station):
    station.run("migrate", "sessions", "zero")
    [downgraded] = copies(station)
    upgrade = ["migrate"] if "DATABASE_URL" in station.env else ["feeds", "--channel", "fm"]
    done = station.attempt(*upgrade)
    [copy] = set(copies(station)) - {downgraded}
    assert (done.returncode, str(copy) in done.stderr, is_private(copy)) == (0, True, True)
    assert (channels_in(copy), "sessions.session" in contents(copy)) == (["fm"], False)

    station.run("migrate", "sessions", "zero")
    assert len(copies(station)) == 3
    assert "before-restore" in station.attempt("restore", copy, "--replace").stderr  # over an older schema
    station.run("migrate")  # which has nothing to do
    assert [channels_in(kept) for kept in copies(station)] == [["fm"]] * 4


def test_nothing_is_upgraded_or_replaced_if_no_copy_can_be_kept(embedded):
    embedded.run("migrate", "sessions", "zero")
    shutil.rmtree(embedded.folder / "data" / "copies")
    (embedded.folder / "data" / "copies").touch()
    for args in (["migrate"], ["restore", "saved", "--replace"]):
        assert "Cannot keep a copy" in refusal(embedded, *args)
    assert embedded.attempt("migrate", "--check").returncode == 1


def test_a_new_copy_displaces_the_oldest(embedded):
    (folder := embedded.folder / "data" / "copies").mkdir()
    for year in range(5):
        (folder / f"202{year}0101T000000.0Z_before-restore.backup").touch()
    before = copies(embedded)
    embedded.run("restore", "saved", "--replace")
    *older, newest = copies(embedded)
    assert (older, channels_in(newest)) == (before[1:], ["fm"])


def test_only_the_newest_copies_of_a_kind_are_kept(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    newest = safety_copies.new_path("damaged.sqlite3")
    older = [f"202{year}0101T000000.0Z_damaged.sqlite3" for year in range(6)]
    unrelated = ["20190101T000000.0Z_before-upgrade.backup", "my_damaged.sqlite3"]
    for name in [newest.name, *older, f"{older[0]}-wal", *unrelated]:
        newest.with_name(name).touch()
    safety_copies.drop_older(newest)
    assert {path.name for path in newest.parent.iterdir()} == {newest.name, *older[2:], *unrelated}


@pytest.mark.parametrize(("length", "zeroed"), [(0, False), (50, False), (50_000, False), (50_000, True)])
def test_a_damaged_file_is_set_aside_only_for_a_good_backup(embedded, length, zeroed):
    file, log = sqlite_file(embedded), Path(f"{sqlite_file(embedded)}-wal")
    with closing(sqlite3.connect(file, isolation_level=None)) as db:
        db.execute("UPDATE scheduler_channel SET name = 'Since the backup'")
        written = log.read_bytes()
    log.write_bytes(written)  # as a crash leaves it
    whole = file.read_bytes()
    file.write_bytes(whole[:length].ljust(len(whole) if zeroed else 0, b"\0"))
    damaged = [file.read_bytes(), written]
    (embedded.folder / "faulty").write_bytes((embedded.folder / "saved").read_bytes()[:-4])

    assert "is damaged. To set it aside" in refusal(embedded, "restore", "saved")
    assert "backup is damaged" in refusal(embedded, "restore", "faulty", "--replace")
    assert ([file.read_bytes(), log.read_bytes()], copies(embedded)) == (damaged, [])

    done = embedded.attempt("restore", "saved", "--replace")
    aside = copies(embedded)
    assert [aside[0].read_bytes(), aside[-1].read_bytes()] == damaged
    assert (str(aside[0]) in done.stderr, all(map(is_private, aside))) == (True, True)
    assert embedded.table("feeds", "--channel", "fm")[0]["name"] == "fm"


def test_a_damaged_file_is_one_line_that_names_the_remedy(embedded):
    os.truncate(sqlite_file(embedded), 50_000)
    for args in (["backup", "saved"], ["feeds", "--channel", "fm"]):
        assert "restore FILE --replace" in refusal(embedded, *args)


def test_a_full_disk_is_one_line_and_loses_nothing(embedded):
    def on_a_small_disk(*args, stdout=subprocess.DEVNULL):
        done = subprocess.run(
            [*embedded.program, *args],
            env=embedded.env,
            cwd=embedded.folder,
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000)),
        )
        assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
        return done.stderr

    upload = "Upload.objects.create(channel=Channel.objects.get(), content=__import__('os').urandom(2**22))"
    embedded.run("shell", "-c", upload)
    embedded.run("backup", "large")
    assert "Cannot write saved" in on_a_small_disk("backup", "saved")
    embedded.run("restore", "saved", "--replace")
    assert "cannot be used: disk I/O error" in on_a_small_disk("restore", "large", "--replace")
    with (embedded.folder / "large").open("ab") as full:
        assert "Cannot write" in on_a_small_disk("feeds", "--channel", "fm", stdout=full)
    embedded.run("backup", "now")
    assert contents(embedded.folder / "now") == contents(embedded.folder / "saved")


@pytest.mark.one_database
def test_a_newer_releases_database_is_refused(station, gunicorn):
    sql(station, FROM_THE_FUTURE)
    for args in ("addoperator", "migrate", "check", "backup now", "restore saved --replace"):
        assert "scheduler.0999_later" in refusal(station, *args.split())
    server = gunicorn(station)
    assert server.popen.wait(60) == 1
    assert ("scheduler.0999_later" in server.output, "Traceback" in server.output) == (True, False)


@pytest.mark.one_database
def test_a_database_that_is_not_utf8_is_refused_but_can_be_backed_up(embedded, gunicorn):
    name = f"ascii_{free_port()}"
    with psycopg.connect(shared_postgres().url(), autocommit=True) as db:
        db.execute(f"CREATE DATABASE {name} ENCODING SQL_ASCII TEMPLATE template0")
    embedded.env["DATABASE_URL"] = shared_postgres().url(name)
    for args in ("addoperator", "migrate", "check", "restore saved"):
        assert "encoding SQL_ASCII" in refusal(embedded, *args.split())
    assert gunicorn(embedded).popen.wait(60) == 1

    as_an_earlier_release_did = """
from django.core.management import call_command, load_command_class
call_command(load_command_class("django.core", "migrate"))
Advertiser.objects.create(name="Café Müller")
"""
    embedded.run("shell", "-c", as_an_earlier_release_did)
    embedded.run("backup", "now")
    assert contents(embedded.folder / "now")["scheduler.advertiser"][0]["name"] == "Café Müller"


def test_the_web_server_checks_a_database_that_was_away_when_it_started(installation, postgres, gunicorn):
    def health():
        return requests.get(f"{installation.url}/health/?part=database", timeout=60).status_code

    sql(installation, FROM_THE_FUTURE)
    postgres.stop()
    server = gunicorn(installation)
    server.wait_for("Booting worker")
    assert health() == 503
    postgres.start()
    assert [health() for _ in range(8)] == [503] * 8
    assert "scheduler.0999_later" in server.output
    sql(installation, "DELETE FROM django_migrations WHERE name = '0999_later'")
    assert health() == 200


def test_forked_web_processes_inherit_no_connection(installation, new_postgres_database, gunicorn):
    installation.env["DATABASE_URL"] = new_postgres_database()
    gunicorn(installation).wait_for("Booting worker")
    ours = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user"
    with psycopg.connect(installation.env["DATABASE_URL"], autocommit=True) as db:
        wait_until(lambda: db.execute(ours).fetchall() == [(db.info.backend_pid,)])
