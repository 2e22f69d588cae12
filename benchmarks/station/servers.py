"""Throwaway servers on loopback. Each ends with its block."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
WEB_WORKERS, THREADS = 2, 4  # as in docker/


def program(name: str) -> str:
    folders = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)  # Debian's place
    if found := shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *folders])):
        return found
    raise SystemExit(f"This benchmark needs {name}, which is not installed.")


def wait_until(condition: Callable[[], object], what: str, seconds: int = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"Waited {seconds} s for {what}.")
        time.sleep(0.1)


@contextmanager
def running(command: Sequence[str], stop: int = signal.SIGTERM, **options: Any) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


@contextmanager
def postgres() -> Iterator[str]:
    """The address of a server with PostgreSQL's default settings, without a database name."""
    port = _free_port()
    with tempfile.TemporaryDirectory(prefix="fairslot-postgres-") as folder:
        options: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            options["user"] = "nobody"
            shutil.chown(folder, "nobody")
        setup = ["-D", "data", "-U", "fairslot", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run([program("initdb"), *setup], check=True, stdout=subprocess.DEVNULL, **options)
        address = ["-h", "127.0.0.1", "-p", port]
        command = [program("postgres"), "-D", "data", *address, "-k", "", "--log_min_messages=panic"]
        with running(command, signal.SIGQUIT, **options):
            wait_until(lambda: subprocess.call([program("pg_isready"), "-q", *address]) == 0, "PostgreSQL")
            yield f"postgres://fairslot@127.0.0.1:{port}"


@contextmanager
def redis() -> Iterator[str]:
    port = _free_port()
    with running([program("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]):
        wait_until(lambda: _listening(port), "Redis")
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def gunicorn(database_url: str) -> Iterator[str]:
    port = _free_port()
    flags = [f"--bind=127.0.0.1:{port}", f"--workers={WEB_WORKERS}", f"--threads={THREADS}", "--preload"]
    command = [sys.executable, "-m", "gunicorn", *flags, "--log-level=warning", "scheduler.wsgi"]
    with running(command, cwd=ROOT, env={**os.environ, "DATABASE_URL": database_url}):
        wait_until(lambda: _listening(port), "gunicorn")
        site = f"http://127.0.0.1:{port}"
        with ThreadPoolExecutor(WEB_WORKERS * THREADS) as pool:  # each worker's first request loads the views
            list(pool.map(lambda _: fetch(site, "/sign-in/"), range(100)))
        yield site


def fetch(site: str, path: str, cookie: str = "") -> None:
    with closing(HTTPConnection(site.removeprefix("http://"), timeout=60)) as link:
        link.request("GET", path, headers={"Cookie": cookie})
        answer = link.getresponse()
        answer.read()
    if answer.status != 200:
        raise SystemExit(f"{path} answered {answer.status}.")


def _free_port() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def _listening(port: str) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(port))) == 0
