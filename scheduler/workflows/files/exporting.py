"""Every file that can be taken out of a channel, for the pages and `export` alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO

from django.utils import timezone

from scheduler.clock import dates_from
from scheduler.display_style import dated
from scheduler.errors import Missing, Refused
from scheduler.formats.options import MOST_BYTES
from scheduler.formats.writing import schedules
from scheduler.formats.writing.bundles import AudioNames, write_zip
from scheduler.formats.writing.calendar_dates import days_touching
from scheduler.formats.writing.spreadsheets import statement_csv, write_breaks, write_csv, write_requests
from scheduler.models import Advertiser, Channel
from scheduler.wording import a_few, counted
from scheduler.workflows.airing import statements
from scheduler.workflows.files import bundling
from scheduler.workflows.planning import out_of_date

MOST_DAYS = 31  # of schedules in one file
FORMATS = {
    "csv": "Schedule as a spreadsheet (CSV)",
    "rivendell": "Rivendell traffic log",
    "log": "Traffic log from the template",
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
    if days != 1 and kind in ("breaks", "requests", "problem"):
        raise Refused(f"The {kind} cannot be exported for several days.")
    if kind in ("breaks", "requests"):
        if advertiser:
            raise Refused(f"The {kind} can only be exported for the whole channel, not for one advertiser.")
        table = write_breaks(channel) if kind == "breaks" else write_requests(channel)
        return File(f"{channel.slug}-{kind}.csv", table)
    if on is None:
        raise Refused("Give the date of the schedule.")
    if kind in ("statement", "billing"):
        last = on + timedelta(days=max(-1, min(days - 1, statements.MOST_DAYS)))
        if kind == "billing":
            return billing_file(
                f"{channel.slug}-billing-{on}", statements.billed(on, last, advertiser, channel)
            )
        slots = statements.approved_slots(on, last, advertiser, channel)
        return File(f"{channel.slug}-aired-{on}.csv", statement_csv(slots))
    if not 1 <= days <= MOST_DAYS:
        raise Refused(f"A download of schedules covers between 1 and {MOST_DAYS} days.")
    return _of_approved_days(channel, kind, dates_from(on, days), advertiser)


def _of_approved_days(channel: Channel, kind: str, dates: list[date], advertiser: Advertiser | None) -> File:
    is_log, first, last = kind in ("log", "rivendell"), dates[0], dates[-1]
    days = sorted({day for on in dates for day in days_touching(channel, on)}) if is_log else dates
    approved = list(channel.schedules.approved().filter(date__in=days).order_by("date"))
    if not approved:
        span = dated(first) if first == last else f"{dated(first)} to {dated(last)}"
        raise Missing(f"{channel} has no approved schedule {'that touches' if is_log else 'for'} {span}.")
    stem = f"{channel.slug}-{first}" if first == last else f"{channel.slug}-{first}-to-{last}"
    if kind in bundling.FORMATS:
        file = _for_playout(channel, kind, dates, advertiser, stem)
    else:
        write, suffix = _SCHEDULES[kind]
        file = File(f"{stem}.{suffix}", write(approved, advertiser))
    lacking = [dated(on) for on in dates if all(schedule.date != on for schedule in approved)]
    if lacking and first != last:
        file.warnings.insert(0, f"Not approved, and so left out: {a_few(lacking, MOST_DAYS)}.")
    file.warnings[:0] = (day.warning for day in out_of_date.among(approved))
    return file


def _for_playout(
    channel: Channel, kind: str, dates: Sequence[date], advertiser: Advertiser | None, stem: str
) -> File:
    """A ZIP file, or one date's log as it is."""
    if len(dates) > (most := bundling.days_told_apart(channel, kind)):
        raise Refused(
            f"These files' names come round again after {counted(most, 'day')}. "
            "Download fewer days, or put the date into the name on the Playout tab."
        )
    found = list(bundling.bundles_of(channel, kind, dates, AudioNames(channel), advertiser))
    if kind == "rivendell" and (causes := [cause for bundle in found for cause in bundle.left_out]):
        raise Refused(causes[0])
    warnings = [
        f"{dated(bundle.date)}: {warning}" if len(dates) > 1 else warning
        for bundle in bundling.without_clashes(found)
        for warning in (*bundle.left_out, *bundle.warnings)
    ]
    if kind != "playlists" and len(dates) == 1:
        [(name, text)] = found[0].texts.items()
        return File(name, text, warnings)
    archive = SpooledTemporaryFile(MOST_BYTES)  # noqa: SIM115 (whoever reads it closes it)
    write_zip(found, channel.clock.local(timezone.now()), archive)
    return File(f"{stem}.zip", archive, warnings)


def billing_file(name: str, orders: Mapping[statements.Sale, statements.Totals]) -> File:
    """If the orders are on several channels, a last column says which."""
    columns = [*_BILLING, "channel"] if len({sale.channel for sale in orders}) > 1 else _BILLING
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
