from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from scheduler.errors import Refused
from scheduler.formats.options import ANSWERS, MOST_BYTES, Ambiguous, Options
from scheduler.formats.spelling import read_date
from scheduler.formats.tables.finding import NoHeader
from scheduler.management import base
from scheduler.models import Period
from scheduler.workflows.files.loading import LOADERS, RECALLED, load, recalled_columns


def _read_pair(text: str, split: Callable[[str, str], tuple[str, str, str]]) -> tuple[str, str]:
    heading, sign, value = split(text, "=")
    if not sign or not heading.strip():
        raise ValueError(f"“{text}” needs a heading, an equals sign and a value, as in Status=Booked.")
    return heading.strip(), value.strip()


class Command(base.StationCommand):
    help = (
        "Load a file into a channel. If any row is faulty, nothing is loaded. "
        "Loading the same file again changes nothing."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=LOADERS)
        parser.add_argument("file", type=Path, metavar="FILE")
        base.add_channel_argument(parser)
        parser.add_argument(
            "--date",
            type=base.spelled(read_date),
            metavar="YYYY-MM-DD",
            help="the calendar date of a playout log",
        )
        parser.add_argument(
            "--dry-run", action="store_true", help="list what would change, and change nothing"
        )
        settle = parser.add_argument_group("for a file that can be read in several ways")
        settle.add_argument("--date-order", choices=["dmy", "mdy"], default="", help="how to read 03/04/2027")
        settle.add_argument("--encoding", default="", metavar="NAME", help="such as cp1252")
        settle.add_argument(
            "--sheet", default="", metavar="NAME", help="which sheet of a workbook, or file of a zip"
        )
        settle.add_argument(
            "--guide-channel", default="", metavar="ID", help="which channel, if the file has several"
        )
        settle.add_argument(
            "--guide-clock",
            choices=["utc", "channel"],
            default="",
            help="what an XMLTV file's times are on if they have no offset; UTC by default",
        )
        settle.add_argument(
            "--same-number",
            choices=["lines", "once"],
            default="",
            help="whether rows of an order that repeat a number each get it, or share it",
        )
        settle.add_argument(
            "--spots-are",
            choices=Period.values,
            default="",
            help="whether a column of spots is for a day, a week or the whole run",
        )

        choose = parser.add_argument_group("for a table; each can be given several times")
        choose.add_argument(
            "--column",
            action="append",
            default=[],
            type=base.spelled(partial(_read_pair, split=str.rpartition)),
            metavar="HEADING=NAME",
            help="read the column with this heading as NAME, or ignore it if NAME is empty",
        )
        choose.add_argument(
            "--keep",
            action="append",
            default=[],
            type=base.spelled(partial(_read_pair, split=str.partition)),
            metavar="HEADING=VALUE",
            help="read only the rows that have this value under this heading",
        )

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        channel = base.find_channel(options["channel"])
        with base.refusing_file_errors(f"read {file}"), file.open("rb") as opened:
            content = opened.read(MOST_BYTES + 1)  # enough to tell that it is too large
        answers = {name: options[name] for name in ANSWERS}
        settled = Options(
            **answers,
            columns=tuple(options["column"]),
            keep=tuple(options["keep"]),
            date=options["date"],
            folder=file.parent,
        )
        if not (settled.columns or settled.keep) and (
            before := recalled_columns(kind, channel, content, settled)
        ):
            self.stdout.write(RECALLED)
            settled = before
        try:
            changes = load(kind, channel, content, settled, dry_run)
        except Ambiguous as question:
            choices = ", ".join(
                value if value == label else f"{value} ({label})" for value, label in question.choices.items()
            )
            raise Refused(
                f"{question} Say which with --{question.option.replace('_', '-')}: {choices}."
            ) from question
        except NoHeader as refusal:
            raise Refused(f"{refusal} Say which column is which with --column HEADING=NAME.") from refusal

        if dry_run:
            for sign, lines in (("+", changes.added), ("~", changes.changed), ("-", changes.removed)):
                for line in lines:
                    self.stdout.write(f"{sign} {line}")
        for heading, lines in changes.findings.items():
            if lines:
                self.stdout.write("\n  ".join([f"{heading}:", *lines]))
        for line in changes.displaced + changes.notes:
            self.stdout.write(line)
        for warning in changes.warnings:
            self.stdout.write(f"Warning: {warning}")
        self.stdout.write(f"{kind.capitalize()}: {changes}.{' Nothing was saved.' if dry_run else ''}")
