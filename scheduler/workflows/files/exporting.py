"""Every file that can be taken out of a channel, for the pages and `export` alike."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from scheduler.errors import Refused
from scheduler.formats.writing import rivendell, schedules
from scheduler.formats.writing.tables import write_breaks, write_requests
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.workflows.planning import out_of_date

FORMATS = {
    "csv": "Schedule as a spreadsheet (CSV)",
    "rivendell": "Rivendell traffic log",
    "ics": "Schedule as a calendar file",
    "problem": "The engine's input (JSON)",
    "breaks": "Breaks (CSV)",
    "requests": "Requests (CSV)",
}
_SCHEDULES = {
    "csv": (schedules.schedule_csv, "csv"),
    "ics": (schedules.schedule_ics, "ics"),
    "problem": (schedules.schedule_problem, "json"),
}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    warnings: list[str] = field(default_factory=list)


def export(channel: Channel, kind: str, on: date | None, advertiser: Advertiser | None = None) -> File:
    if kind in ("breaks", "requests"):
        if advertiser:
            raise Refused(f"The {kind} can only be exported for the whole channel, not for one advertiser.")
        table = write_breaks(channel) if kind == "breaks" else write_requests(channel)
        return File(f"{channel.slug}-{kind}.csv", table)
    if on is None:
        raise Refused("Give the date of the schedule.")
    if kind == "rivendell":
        log, warnings = rivendell.write_log(channel, on, advertiser)
        schedules = channel.schedules.approved().filter(date__in=rivendell.days_touching(channel, on))
        return File(f"{channel.slug}-{on}.txt", log, _out_of_date(schedules) + warnings)
    schedule = channel.schedules.approved().filter(date=on).first()
    if schedule is None:
        raise Refused(f"{channel} has no approved schedule for {on}.")
    write, suffix = _SCHEDULES[kind]
    return File(f"{channel.slug}-{on}.{suffix}", write(schedule, advertiser), _out_of_date([schedule]))


def _out_of_date(schedules: Iterable[Schedule]) -> list[str]:
    return [day.warning for day in out_of_date.among(schedules)]
