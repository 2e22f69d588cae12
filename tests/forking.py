"""Runs a script in a process of its own that has the libraries imported already, which is most of a start."""

import gc
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from django.contrib.auth.hashers import PBKDF2PasswordHasher

# None of Fairslot's own modules, and nothing that reads a setting on import, as numba and ninja do.
LIBRARIES = [
    "celery.app.base",
    "celery.apps.worker",
    "celery.bin.celery",
    "charset_normalizer",
    "django.contrib.admin",
    "django.core.management",
    "django.db.migrations.executor",
    "django_stubs_ext",
    "icalendar",
    "kombu.transport.redis",
    "numpy",
    "openpyxl",
    "psycopg",
    "pydantic.fields",
    "pydantic.main",
    "redis",
    "sqlalchemy.dialects.sqlite",
    "sqlalchemy.orm",
    "waitress",
]

forks = multiprocessing.get_context("forkserver")
forks.set_forkserver_preload(LIBRARIES)


def launch(command, env, cwd, fork, **streams):
    """Starts a command in a process group of its own. `streams` are open files, named as for `Popen`.

    Not in a session: Linux shares the processor between sessions, which would starve pytest's own.
    """
    if fork and _can_fork(command, env):
        return Forked(list(map(str, command[1:])), env, cwd, streams)
    return subprocess.Popen(command, env=env, cwd=cwd, process_group=0, **streams)


def _can_fork(command, env):
    """Python's own flags and variables take effect only when it starts afresh."""
    names = {name for name in {*env, *os.environ} if name.startswith("PYTHON")} - {"PYTHONPATH"}
    is_script = command[0] == sys.executable and str(command[1]).endswith(".py")
    return is_script and all(env.get(name) == os.environ.get(name) for name in names)


class Forked:
    """As much of `Popen` as the tests use."""

    def __init__(self, argv, env, cwd, streams):
        files = {name: Connection(os.dup(file.fileno())) for name, file in streams.items()}
        self.args, self.returncode = argv, None
        self._process = forks.Process(target=_as_script, args=(argv, env, cwd, files), daemon=True)
        self._process.start()
        self.pid = self._process.pid
        for file in files.values():
            file.close()

    def poll(self):
        self.returncode = self._process.exitcode
        return self.returncode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _as_script(argv, env, cwd, files):
    os.setpgrp()
    collect_seldom()
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    for name, file in files.items():
        os.dup2(file.fileno(), getattr(sys, name).fileno())
        file.close()
    sys.argv = argv
    if Path(argv[0]).name == "manage.py":  # not for earlier releases' stations, whose hashes would be redone
        PBKDF2PasswordHasher.iterations = 1000
    for folder in filter(None, env.get("PYTHONPATH", "").split(os.pathsep)):
        if (hook := Path(folder, "sitecustomize.py")).exists():
            runpy.run_path(str(hook))
    sys.path.insert(0, str(Path(argv[0]).parent))
    roomily(runpy.run_path, argv[0], None, "__main__")


def collect_seldom():
    """Spares the garbage collector its walks through all that has been imported."""
    gc.freeze()
    gc.set_threshold(50_000)


def roomily(function, *args):
    """Calls a function with a megabyte of Python's stack at hand.

    Python otherwise maps and unmaps memory whenever calls cross a 16 kB line, as Django's keep doing.
    """
    return function(*args)


roomily.__code__ = roomily.__code__.replace(co_stacksize=2**17)
