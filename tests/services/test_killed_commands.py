"""What a command leaves when it is killed outright."""

import os
import signal
from pathlib import Path

import pytest

from scheduler.workflows.operations import temporary_folders
from tests.gate import Gate
from tests.programs import wait_until
from tests.releases.outside import Site
from tests.releases.stored import Release

RELEASE = Release("eba91bc")
# Runs a command, and waits for ever in the place of one of its functions.
STUCK = """
import threading
from django.core.management import call_command
from scheduler.formats import backups
from scheduler.workflows.operations import restore

def wait(*_):
    print("Stuck", flush=True)
    threading.Event().wait()

{function} = wait
call_command(*{command!r})
"""


@pytest.fixture
def site(tmp_path):
    with Site(tmp_path, RELEASE.facts["now"]) as site:
        yield site


@pytest.fixture
def station(site):
    RELEASE.copy_database_to(site.folder / "data")
    site.run("migrate")
    return site


def stuck(site, function, *command):
    process = site.start("shell", "-c", STUCK.format(function=function, command=list(map(str, command))))
    process.wait_for("Stuck")
    return process


def names_in(folder):
    return {path.name for path in folder.iterdir()}


def test_the_next_backup_clears_a_killed_one_and_nothing_else(station):
    (folder := station.folder / "kept").mkdir()
    (folder / "fairslot-unfinished-notes").mkdir()
    for name in ("monday.backup.1a2b3c4d.partial", "fairslot-unfinished-notes/mine.txt"):
        (folder / name).write_text("somebody else's")
    others = names_in(folder)

    first = stuck(station, "backups.write", "backup", folder / "monday.backup")
    [unfinished] = names_in(folder) - others
    station.run("backup", folder / "tuesday.backup")
    assert names_in(folder) == others | {unfinished, "tuesday.backup"}
    first.kill()
    station.run("backup", folder / "wednesday.backup")
    assert names_in(folder) == others | {"tuesday.backup", "wednesday.backup"}


def test_any_command_clears_a_killed_restore(site):
    restoring = stuck(site, "restore._fill", "restore", RELEASE.backup)
    site.attempt("feeds", "--channel", "fm")
    [unfinished] = site.folder.glob("data/*/fairslot.sqlite3")
    restoring.kill()
    site.attempt("feeds", "--channel", "fm")
    assert not unfinished.parent.exists()


def test_restores_that_are_killed_leave_one_whole_copy_between_them(station):
    copies, command = station.folder / "data" / "copies", ["restore", RELEASE.backup, "--replace"]
    before = names_in(copies)
    stuck(station, "backups.write", *command).kill()
    assert len(names_in(copies) - before) == 1
    station.run("feeds", "--channel", "fm")
    assert names_in(copies) == before

    stuck(station, "restore._fill", *command).kill()
    [copy] = names_in(copies) - before
    assert station.attempt("restore", RELEASE.record, "--replace").returncode == 1
    assert copy in station.attempt(*command).stderr
    assert names_in(copies) - before == {copy}


def test_another_users_folder_and_a_link_to_a_folder_stay(tmp_path, monkeypatch):
    for folder in ("fairslot-unfinished-theirs", "elsewhere"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "in-use").write_text("\n")
    (tmp_path / "fairslot-unfinished-link").symlink_to("elsewhere")
    with monkeypatch.context() as patch:
        patch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        temporary_folders.clear_abandoned(tmp_path)
    assert len(list(tmp_path.glob("*/in-use"))) == 3
    temporary_folders.clear_abandoned(tmp_path)
    assert {lock.parent.name for lock in tmp_path.glob("*/in-use")} == {
        "elsewhere",
        "fairslot-unfinished-link",
    }


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="it reads Linux's /proc")
@pytest.mark.one_database
def test_the_worker_ends_with_a_killed_serve_though_it_reads_no_standard_input(installation, migrated):
    """On Windows, a thread that is reading it would hang the import of numba."""
    gate, installation.fork = Gate(installation.folder, installation.env), False
    gate.hold_warm_up()
    server = installation.serve()
    standard_input = Path(f"/proc/{gate.arrival()}/fd/0")
    assert standard_input.readlink() == Path(os.devnull)
    server.popen.send_signal(signal.SIGKILL)
    wait_until(lambda: not standard_input.exists())
