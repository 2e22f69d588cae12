"""Real processes for tests: Fairslot itself, and the servers that it works with."""

import atexit
import csv
import fcntl
import io
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import psycopg
import pytest

from tests import forking

ROOT = Path(__file__).resolve().parent.parent
MANAGE = [sys.executable, str(ROOT / "manage.py")]


def need(program, path=None):
    """A system program's path. Without it a test is skipped, except in CI, where it fails."""
    found = shutil.which(program, path=path)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition, seconds=180, pause=0.05):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(pause)
    return outcome


@cache
def run_folder():
    """A folder that all the processes of a test run share. The first to ask for it owns it."""
    if "TEST_RUN_FOLDER" not in os.environ:
        os.environ["TEST_RUN_FOLDER"] = folder = tempfile.mkdtemp(prefix="fairslot-run-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(os.environ["TEST_RUN_FOLDER"])


def made_once(fill):
    """For a function that fills a folder. The first process to need it calls it, and the others wait."""

    def folder():
        made = run_folder() / fill.__name__
        with made.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not made.exists():
                fill(unfinished := Path(tempfile.mkdtemp(dir=run_folder())))
                unfinished.rename(made)
        return made

    return folder


@cache
def fork_server():
    """The first process of a test run to need it starts it."""
    return None if forking.ADDRESS in os.environ else forking.start_server(run_folder(), ROOT)


class Process:
    """A process in a group of its own, with its output in a file."""

    def __init__(self, command, log, env=None, cwd=None, fork=False, **options):
        self.log = log
        with log.open("w") as output:
            self.popen = forking.launch(command, env, cwd, fork, stdout=output, stderr=output, **options)

    @property
    def output(self):
        return self.log.read_text()

    def wait_for(self, text):
        wait_until(lambda: text in self.output or self.popen.poll() is not None)
        assert text in self.output, self.output

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        if self.popen.returncode is None:
            self.signal(signal.SIGKILL)
            self.popen.wait()


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [need("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = Process(command, self.folder / "redis.log", cwd=self.folder)
        wait_until(lambda: listening(self.port))


class Postgres:
    """A PostgreSQL server of the tests' own, on loopback. Its database `migrated` is there to be copied."""

    def __init__(self, afresh=False):
        folders = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
        self.bin = Path(need("initdb", os.pathsep.join([os.environ["PATH"], *folders]))).parent
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="fairslot-postgres-")), free_port()
        self.options = {"cwd": self.folder}
        if not afresh:
            shutil.copytree(migrated_postgres() / "data", self.folder / "data")
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            self.options["user"] = "nobody"
            subprocess.run(["chown", "-R", "nobody", self.folder], check=True)
        if afresh:
            setup = ["-D", "data", "-U", "fairslot", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"]
            subprocess.run([self.bin / "initdb", *setup], check=True, capture_output=True, **self.options)
        self.start()

    def url(self, database="postgres"):
        return f"postgres://fairslot@127.0.0.1:{self.port}/{database}"

    def start(self):
        command = [
            self.bin / "postgres",
            "-D",
            "data",
            "-F",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-k",
            "",
        ]
        self.process = Process(command, self.folder / "postgres.log", **self.options)
        self.process.wait_for("ready to accept connections")

    def stop(self):
        self.process.popen.send_signal(signal.SIGINT)  # ends the sessions instead of waiting for them
        self.process.popen.wait()

    def new_database(self, like="template1", name=None):
        name = name or f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {like}")
        return self.url(name)

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder)


@cache
def shared_postgres():
    """One server for all the tests in this process that leave it running."""
    server = Postgres()
    atexit.register(server.remove)
    return server


class Installation:
    """Fairslot with a data folder of its own, driven from outside as a user would."""

    def __init__(self, folder):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        self.program, self.fork = MANAGE, True
        fork_server()
        self.env = {**os.environ, "FAIRSLOT_DATA": str(folder / "data")}
        self.env.pop("DJANGO_SETTINGS_MODULE", None)  # the tests' own settings would choose another database
        self.env["CELERY_SKIP_CHECKS"] = "1"  # Django's checks are a quarter of a worker's start

    def copy_in_tables(self, pattern=None):
        """Spares a test the migrations of a first start. A database on PostgreSQL is handed over migrated."""
        if "DATABASE_URL" not in self.env:
            (self.folder / "data").mkdir(mode=0o700)
            shutil.copy((pattern or migrated_sqlite()) / "data" / "fairslot.sqlite3", self.folder / "data")

    def copy_in_sample(self):
        """The sample station, on SQLite. Returns its password."""
        self.env.pop("DATABASE_URL", None)
        # The whole folder, because the latest days are still in SQLite's write-ahead log.
        shutil.copytree(sample_station() / "data", self.folder / "data")
        return (sample_station() / "password").read_text()

    def launch(self, *args, **streams):
        return forking.launch([*self.program, *map(str, args)], self.env, self.folder, self.fork, **streams)

    def attempt(self, *args):
        with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
            process = self.launch(*args, stdout=stdout, stderr=stderr)
            try:
                status = process.wait(180)
            finally:
                process.kill()
            stdout.seek(0)
            stderr.seek(0)
            return subprocess.CompletedProcess(args, status, stdout.read(), stderr.read())

    def run(self, *args):
        done = self.attempt(*args)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def table(self, *args):
        return list(csv.DictReader(io.StringIO(self.run(*args))))

    def load(self, kind, text, channel="fm"):
        (self.folder / "table.csv").write_text(text)
        return self.run("load", kind, "table.csv", "--channel", channel)

    def start(self, *args):
        log = self.folder / f"{len(self.processes)}-{args[0]}.log"
        self.processes.append(
            Process([*self.program, *map(str, args)], log, self.env, self.folder, self.fork)
        )
        return self.processes[-1]

    def serve(self, *args):
        server = self.start("serve", "--port", self.port, *args)
        server.wait_for("Ctrl-C")
        return server

    def stop(self):
        for process in self.processes:
            process.kill()


@made_once
def migrated_sqlite(folder):
    Installation(folder).run("migrate")


@made_once
def sample_station(folder):
    """What `serve --demo` makes, which takes too long to do for each test."""
    maker = Installation(folder)
    maker.copy_in_tables()
    command = [sys.executable, "-m", "scheduler.workflows.operations.sample_station"]
    env = maker.env | {"DJANGO_SETTINGS_MODULE": "scheduler.settings"}
    (folder / "password").write_bytes(subprocess.check_output(command, env=env).strip())


@made_once
def migrated_postgres(folder):
    server, installation = Postgres(afresh=True), Installation(folder / "installation")
    try:
        installation.folder.mkdir()
        installation.env["DATABASE_URL"] = server.new_database(name="migrated")
        installation.run("migrate")
        server.stop()
        shutil.move(server.folder / "data", folder)
    finally:
        server.remove()
