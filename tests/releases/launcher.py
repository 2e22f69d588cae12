"""launcher.py CHECKOUT [COMMAND ...]: that checkout's `manage.py`, on a clock moved by TEST_CLOCK_SHIFT.

Without a command it runs one for each line of JSON on standard input, which spares each of them the
start of Python and Django. The line ["wsgi", PORT] serves the pages from this process, and
["clock", SHIFT] moves its clock.
"""

import io
import json
import os
import runpy
import socket
import sys
import threading
import traceback
from contextlib import redirect_stderr, redirect_stdout
from datetime import UTC, datetime, timedelta
from importlib.util import find_spec
from pathlib import Path

from django.db import connections
from django.utils import timezone
from waitress import create_server

CHECKOUT, *COMMAND = sys.argv[1:]


def manage(*args):
    sys.argv = [str(Path(CHECKOUT, "manage.py")), *args]
    runpy.run_path(sys.argv[0], run_name="__main__")


def serve(port):
    from scheduler.wsgi import application

    threading.Thread(
        target=create_server(application, host="127.0.0.1", port=int(port)).run, daemon=True
    ).start()


def shift_clock(seconds):
    """With TEST_CLOCK_FILE, a test can go on moving the clock of a process that is running."""
    file = os.environ.get("TEST_CLOCK_FILE")
    timezone.now = lambda: (
        datetime.now(UTC) + timedelta(seconds=float(Path(file).read_text() if file else seconds))
    )


def answer(args):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    status = 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            match args:
                case ["wsgi", port]:
                    serve(port)
                case ["clock", seconds]:
                    shift_clock(seconds)
                case _:
                    manage(*args)
        except SystemExit as end:
            status = end.code or 0
        except Exception:
            status = traceback.format_exc()
    connections.close_all()
    return status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode()


def main():
    sys.path[0] = CHECKOUT
    for package in ("allocation", "scheduler"):
        assert Path(find_spec(package).origin).is_relative_to(CHECKOUT), f"another {package} is in the way"
    shift_clock(os.environ["TEST_CLOCK_SHIFT"])
    socket.gethostname = lambda: "studio"  # a worker stores it
    if COMMAND:
        manage(*COMMAND)
    else:
        for line in sys.stdin:
            print(json.dumps(answer(json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
