"""Runs a script in a process of its own that has the libraries imported already, which is most of a start."""

import gc
import multiprocessing
import os
import runpy
import sys
from pathlib import Path
from subprocess import CompletedProcess, TimeoutExpired
from tempfile import TemporaryDirectory

# None of Fairslot's own modules, and nothing that reads a setting on import.
LIBRARIES = [
    "celery.app.base",
    "django.contrib.admin",
    "django.core.management",
    "django.db.migrations.executor",
    "django_stubs_ext",
    "icalendar",
    "numpy",
    "openpyxl",
    "psycopg",
    "pydantic.main",
    "redis",
    "sqlalchemy.orm",
]

forks = multiprocessing.get_context("forkserver")
forks.set_forkserver_preload(LIBRARIES)


def can_fork(env):
    """Python's own variables take effect only when it starts afresh."""
    names = {name for name in {*env, *os.environ} if name.startswith("PYTHON")}
    return all(env.get(name) == os.environ.get(name) for name in names)


def run_forked(argv, env, cwd, timeout):
    """Returns what `subprocess.run` would for `python *argv`, with its output captured as text."""
    with TemporaryDirectory() as folder:
        outputs = [Path(folder, "stdout"), Path(folder, "stderr")]
        process = forks.Process(target=_as_script, args=(argv, env, cwd, outputs))
        process.start()
        process.join(timeout)
        if process.is_alive():
            process.kill()
            raise TimeoutExpired(argv, timeout)
        return CompletedProcess(argv, process.exitcode, *(output.read_text() for output in outputs))


def _as_script(argv, env, cwd, outputs):
    gc.disable()  # the process is too short-lived to gain by it
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    for stream, output in zip((sys.stdout, sys.stderr), outputs, strict=True):
        os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT), stream.fileno())
    sys.argv = argv
    runpy.run_path(argv[0], run_name="__main__")
