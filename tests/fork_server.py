"""A process that has imported Fairslot and loaded the planner, and forks to run each command.

That is nearly all of a command's start. `forking.py` is the other end.
"""

import gc
import json
import os
import pkgutil
import runpy
import select
import signal
import socket
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import django
from django.conf import settings
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.db import connections
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.functional import empty

from allocation.warming import warm_up
from scheduler.management import commands
from tests.forking import Forked, collect_seldom, roomily

IMPORTED_LATER = [
    "celery.apps.worker",
    "celery.bin.celery",
    "django.db.backends.postgresql.base",
    "kombu.transport.redis",
    "kombu.transport.sqlalchemy",
    "scheduler.urls",
    "sqlalchemy.dialects.sqlite",
]
# Importing may read these, because no environment variable changes them.
FIXED_SETTINGS = """
    ABSOLUTE_URL_OVERRIDES AUTH_USER_MODEL DATA_UPLOAD_MAX_MEMORY_SIZE DEBUG DEFAULT_AUTO_FIELD
    DEFAULT_EXCEPTION_REPORTER DEFAULT_INDEX_TABLESPACE DEFAULT_TABLESPACE FORCE_SCRIPT_NAME INSTALLED_APPS
    LOGGING LOGGING_CONFIG MIDDLEWARE MIGRATION_MODULES SESSION_COOKIE_NAME USE_I18N
"""


def preload():
    follow_moved_clocks()
    django.setup()
    for command in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        import_module(command.name)
    for name in IMPORTED_LATER:
        import_module(name)
    commands.serve.subprocess = SimpleNamespace(**vars(subprocess) | {"Popen": ForkedWorker})
    MigrationLoader(None)  # imports the migrations
    warm_up()
    forget_settings()


def follow_moved_clocks():
    """A field keeps `timezone.now` as its default, and a fork may put another function in its place."""
    real_now = timezone.now

    def now():
        return real_now() if timezone.now is now else timezone.now()

    timezone.now = now


def forget_settings():
    """Each fork reads them anew, from its own environment."""
    read = set(filter(str.isupper, vars(settings))) - set(FIXED_SETTINGS.split()) - {"DATABASES"}
    assert not read, f"Importing has read {read}, which a fork could not change."
    del sys.modules["scheduler.settings"], connections["default"], connections.settings
    connections._settings, settings._wrapped = None, empty


class ForkedWorker(Forked):
    """What a forked `serve` gets from `Popen`."""

    def __init__(self, command, cwd, stdin):
        reading, writing = os.pipe()
        self.stdin = os.fdopen(writing)
        with os.fdopen(reading) as tether:
            super().__init__(command, os.environ, cwd, os.getpgrp(), tether, sys.stdout, sys.stderr)

    def communicate(self):
        self.stdin.close()
        self.wait()


def serve(listener):
    """Until standard input closes, as it does however pytest ends."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # no fork has to be waited for
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as caller:
            if not os.fork():
                try:
                    listener.close()
                    run_and_report(caller)
                finally:
                    os._exit(0)


def run_and_report(caller):
    """Answers with the id of the command's process, and later with its exit status."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _, streams, *_ = socket.recv_fds(caller, 1, 3)
    with caller.makefile() as lines:
        request = json.loads(lines.readline())
    if not (child := os.fork()):
        os.setpgid(0, request["group"])
        caller.sendall(b"%d\n" % os.getpid())
        caller.close()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
            os.close(stream)
        os._exit(exit_status(request))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # after Ctrl-C, pytest still stops its commands
    for stream in streams:
        os.close(stream)
    caller.sendall(b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def exit_status(request):
    """Runs the command. Of Python's own shutdown, which is slow, it does only what a caller would notice."""
    try:
        roomily(run, request["argv"], request["env"], request["cwd"])
        status = 0
    except SystemExit as end:
        status = end.code or 0
    except BaseException:
        status = traceback.format_exc()
    if not isinstance(status, int):
        print(status, file=sys.stderr)
        status = 1
    threading._shutdown()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    return status


def run(argv, env, cwd):
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    for folder in filter(None, env.get("PYTHONPATH", "").split(os.pathsep)):
        if (hook := Path(folder, "sitecustomize.py")).exists():
            runpy.run_path(str(hook))
    if Path(argv[0]).name == "manage.py":  # not for earlier releases' stations, whose hashes would be redone
        PBKDF2PasswordHasher.iterations = 1000
    if argv[0] == "-m":
        sys.argv = argv[1:]
        runpy.run_module(argv[1], run_name="__main__")
    else:
        sys.argv = argv
        sys.path.insert(0, str(Path(argv[0]).parent))
        runpy.run_path(argv[0], run_name="__main__")


if __name__ == "__main__":
    gc.disable()
    roomily(preload)
    gc.enable()
    collect_seldom()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # closes the pipe, which says that it is ready
    with suppress(KeyboardInterrupt):
        serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
