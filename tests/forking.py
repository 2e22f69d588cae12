"""Starts a command as a fork of `fork_server.py` where that will do, and otherwise afresh."""

import gc
import json
import os
import select
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ADDRESS = "TEST_FORK_SERVER"


def start_server(folder, root):
    """It lasts as long as this process, and serves all that this starts. It closes its output once ready."""
    os.environ[ADDRESS] = str(folder / "forks")
    own = {"DJANGO_SETTINGS_MODULE": "scheduler.settings", "FAIRSLOT_DATA": str(folder / "unused")}
    options = {"env": os.environ | own, "cwd": root, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with socket.create_server(os.environ[ADDRESS], family=socket.AF_UNIX) as listener:
        command = [sys.executable, "-m", "tests.fork_server", str(listener.fileno())]
        return subprocess.Popen(command, pass_fds=[listener.fileno()], **options)


def launch(command, env, cwd, fork, **streams):
    """Starts a command in a process group of its own. `streams` are open files, named as for `Popen`.

    Not in a session: Linux shares the processor between sessions, which would starve pytest's own.
    """
    if fork and _can_fork(command, env):
        return Forked(command, env, cwd, **streams)
    return subprocess.Popen(command, env=env, cwd=cwd, process_group=0, **streams)


def _can_fork(command, env):
    """Python's own flags and variables take effect only when it starts afresh."""
    names = {name for name in {*env, *os.environ} if name.startswith("PYTHON")} - {"PYTHONPATH"}
    is_script = command[0] == sys.executable and str(command[1]).endswith(".py")
    return is_script and all(env.get(name) == os.environ.get(name) for name in names)


class Forked:
    """As much of `Popen` as the tests use."""

    def __init__(self, command, env, cwd, group=0, stdin=None, stdout=None, stderr=None):
        self.args, self.returncode = list(map(str, command[1:])), None
        request = {"argv": self.args, "env": dict(env), "cwd": str(cwd), "group": group}
        with socket.socket(socket.AF_UNIX) as server, Path(os.devnull).open("r+") as nothing:
            server.connect(os.environ[ADDRESS])
            streams = [stdin or nothing, stdout or nothing, stderr or sys.__stderr__]
            socket.send_fds(server, [b" "], [stream.fileno() for stream in streams])
            server.sendall(f"{json.dumps(request)}\n".encode())
            self._answers = server.makefile("rb", buffering=0)
        self.pid = int(self._answers.readline())

    def poll(self, timeout=0):
        if self.returncode is None and select.select([self._answers], [], [], timeout)[0]:
            with self._answers:
                self.returncode = int(self._answers.readline())
        return self.returncode

    def wait(self, timeout=None):
        if self.poll(timeout) is None:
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
