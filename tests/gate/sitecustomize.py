"""Python runs this on start-up, and so does a fork."""

import os
import signal
import sys
import time
from pathlib import Path

import allocation
from allocation import warming

GATE = Path(os.environ["TEST_GATE"])
search, real_warm_up = allocation.allocate, warming.warm_up


def wait_if_asked(request, progress=None, cancelled=None):
    try:
        held = (GATE / request).rename(GATE / f"{os.getpid()}.held")  # only one process can win this
    except FileNotFoundError:
        return
    if progress:
        progress(0)
    while held.exists() and not (cancelled and cancelled()):
        time.sleep(0.02)


def allocate(*args, **options):
    wait_if_asked("next", options.get("progress"), options.get("cancelled"))
    return search(*args, **options)


def warm_up():
    """Its own searches do not come through `allocation.allocate`, so they are never held."""
    wait_if_asked("warm-up")
    if (GATE / "broken").exists():
        raise RuntimeError("the compiler is broken")
    real_warm_up()


class NumbaWatch:
    @staticmethod
    def find_spec(name, *_):
        if name == "numba":
            (GATE / f"{os.getpid()}.numba").touch()


sys.meta_path.insert(0, NumbaWatch)
allocation.allocate, warming.warm_up = allocate, warm_up
if runs := sys.modules.get("scheduler.workflows.planning.runs"):  # a fork has imported it by name already
    runs.allocate = allocate
signal.signal(signal.SIGINT, signal.default_int_handler)  # tests run in the background would ignore Ctrl-C
