"""The entry point behind `fairslot` and `manage.py`, and what `fairslot help` prints."""

import errno
import os
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from io import TextIOWrapper
from textwrap import fill

from django.core.exceptions import ImproperlyConfigured
from django.core.management import ManagementUtility, load_command_class

_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)

STATION_COMMANDS = {
    "Getting started": ["serve", "addoperator", "addchannel"],
    "Running the station": ["load", "plan", "approve", "export", "feeds"],
    "Changing approved days": ["block", "takeoff", "unapprove"],
    "Letting programs in": ["addtoken", "revoketoken"],
    "Looking after the server": ["backup", "restore", "migrate", "check", "worker", "periodic"],
}


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "scheduler.settings"
    if isinstance(sys.stdout, TextIOWrapper):  # a name may not fit the encoding of a pipe or an old terminal
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
            _run_apart()
        else:
            _run()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OSError as error:
        if error.errno not in _CANNOT_WRITE:
            raise
        with suppress(OSError):  # stdout may be what is full, and Python would flush it again on exit
            sys.stdout.close()
        sys.exit(f"Cannot write {error.filename or 'a file'}: {error.strerror}.")


def _run_apart() -> None:
    """Run on a throwaway folder. This has to be settled before Django reads its settings."""
    for name in list(os.environ):
        if name.startswith("FAIRSLOT_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="fairslot-demo-", ignore_cleanup_errors=True) as folder:
        os.environ["FAIRSLOT_DATA"] = folder
        _run()


def _run() -> None:
    import_module("scheduler.settings")  # Django would hide a faulty setting behind a later error
    StationUtility().execute()
    sys.stdout.flush()  # while a failure can still be reported


class StationUtility(ManagementUtility):
    def main_help_text(self, commands_only: bool = False) -> str:
        """Django would list the station's commands among thirty of its own."""
        if commands_only:
            return super().main_help_text(commands_only)
        lines = [f"Usage: {self.prog_name} COMMAND [OPTIONS]"]
        for heading, names in STATION_COMMANDS.items():
            lines += ["", f"{heading}:", *map(_line, names)]
        return "\n".join(
            [
                *lines,
                "",
                f"`{self.prog_name} help COMMAND` explains one command.",
                f"Django's own commands work too: `{self.prog_name} help --commands` lists them all.",
            ]
        )


def _line(name: str) -> str:
    first_sentence = load_command_class("scheduler", name).help.partition(". ")[0].removesuffix(".")
    return fill(first_sentence, 79, initial_indent=f"  {name:<13}", subsequent_indent=" " * 15)
