"""Python runs this on start-up, before anything has imported `allocate` by name."""

import os
import signal
import time
from pathlib import Path

import allocation

GATE = Path(os.environ["TEST_GATE"])
search = allocation.allocate


def wait_if_asked(progress, cancelled):
    try:
        held = (GATE / "next").rename(GATE / f"{os.getpid()}.held")  # only one process can win this
    except FileNotFoundError:
        return
    if progress:
        progress(0)
    while held.exists() and not (cancelled and cancelled()):
        time.sleep(0.02)


def allocate(*args, **options):
    wait_if_asked(options.get("progress"), options.get("cancelled"))
    return search(*args, **options)


allocation.allocate = allocate
signal.signal(signal.SIGINT, signal.default_int_handler)  # tests run in the background would ignore Ctrl-C
