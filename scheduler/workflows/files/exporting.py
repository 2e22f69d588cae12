"""Every file that can be taken out of a channel, for the pages and `export` alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO

from scheduler.errors import Missing, Refused
from scheduler.formats.options import MOST_BYTES
from scheduler.formats.writing import rivendell, schedules
from scheduler.formats.writing.playlists import write_playlists
from scheduler.formats.writing.spreadsheets import statement_csv, write_breaks, write_csv, write_requests
from scheduler.habits import dated
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.workflows.airing import statements
from scheduler.workflows.airing.plays import slots_of
from scheduler.workflows.planning import out_of_date

FORMATS = {
    "csv": "Schedule as a spreadsheet (CSV)",
    "rivendell": "Rivendell traffic log",
    "playlists": "Playlists and audio (ZIP)",
    "statement": "What aired (CSV)",
    "billing": "Billing, a row for each order (CSV)",
    "ics": "Schedule as a calendar file",
    "problem": "The engine's input (JSON)",
    "breaks": "Breaks (CSV)",
    "requests": "Requests (CSV)",
}
_BILLING = [
    "advertiser",
    "campaign",
    "reference",
    "ordered",
    "aired",
    "unconfirmed",
    "missed",
    "owed",
    "amount",
]
OVER_DAYS = ("statement", "billing")
_SCHEDULES = {
    "csv": (schedules.schedule_csv, "csv"),
    "ics": (schedules.schedule_ics, "ics"),
    "problem": (schedules.schedule_problem, "json"),
}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes | IO[bytes]
    """One that can be large is kept on disk."""
    warnings: list[str] = field(default_factory=list)

    def open(self) -> IO[bytes]:
        if isinstance(self.content, bytes):
            return BytesIO(self.content)
        self.content.seek(0)
        return self.content


def export(
    channel: Channel, kind: str, on: date | None, advertiser: Advertiser | None = None, days: int = 1
) -> File:
    if days != 1 and kind not in OVER_DAYS:
        raise Refused("Only a statement or billing can cover several days.")
    if kind in ("breaks", "requests"):
        if advertiser:
            raise Refused(f"The {kind} can only be exported for the whole channel, not for one advertiser.")
        table = write_breaks(channel) if kind == "breaks" else write_requests(channel)
        return File(f"{channel.slug}-{kind}.csv", table)
    if on is None:
        raise Refused("Give the date of the schedule.")
    if kind in OVER_DAYS:
        last = on + timedelta(days=max(-1, min(days - 1, statements.MOST_DAYS)))
        if kind == "billing":
            return billing_file(
                f"{channel.slug}-billing-{on}", statements.billed(on, last, advertiser, channel)
            )
        slots = statements.approved_slots(on, last, advertiser, channel)
        return File(f"{channel.slug}-aired-{on}.csv", statement_csv(slots))
    if kind == "rivendell":
        log, warnings = rivendell.write_log(channel, on, advertiser)
        touching = channel.schedules.approved().filter(date__in=rivendell.days_touching(channel, on))
        return File(f"{channel.slug}-{on}.txt", log, _out_of_date(touching) + warnings)
    schedule = channel.schedules.approved().filter(date=on).first()
    if schedule is None:
        raise Missing(f"{channel} has no approved schedule for {dated(on)}.")
    if kind == "playlists":
        file = SpooledTemporaryFile(MOST_BYTES)  # noqa: SIM115 (whoever reads it closes it)
        warnings = write_playlists(schedule, slots_of([schedule], advertiser), file)
        return File(f"{channel.slug}-{on}.zip", file, _out_of_date([schedule]) + warnings)
    write, suffix = _SCHEDULES[kind]
    return File(f"{channel.slug}-{on}.{suffix}", write(schedule, advertiser), _out_of_date([schedule]))


def billing_file(name: str, orders: Mapping[statements.Sale, statements.Totals]) -> File:
    """If the orders are on several channels, a last column says which."""
    columns = _BILLING + ["channel"] * (len({sale.channel for sale in orders}) > 1)
    rows = (
        {
            **sale._asdict(),
            **own.counts,
            "amount": own.amount,
            "advertiser": sale.advertiser.name,
            "channel": sale.channel.name,
        }
        for sale, own in orders.items()
    )
    return File(f"{name}.csv", write_csv(columns, ([row[name] for name in columns] for row in rows)))


def _out_of_date(approved: Iterable[Schedule]) -> list[str]:
    return [day.warning for day in out_of_date.among(approved)]
