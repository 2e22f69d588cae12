"""Every file that can be taken out of a channel, for the pages and `export` alike."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from scheduler.errors import Refused
from scheduler.formats import breaks, exports, requests, rivendell
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.workflows import staleness

FORMATS = {
    "csv": "Schedule as a spreadsheet (CSV)",
    "rivendell": "Rivendell traffic log",
    "ics": "Schedule as a calendar file",
    "problem": "The engine's input (JSON)",
    "breaks": "Breaks (CSV)",
    "requests": "Requests (CSV)",
}
_SCHEDULES = {
    "csv": (exports.schedule_csv, "csv"),
    "ics": (exports.schedule_ics, "ics"),
    "problem": (exports.schedule_problem, "json"),
}

# What a person can start from. Each loads as it stands.
TEMPLATES = {
    "breaks": "days,date,start,length\r\nMon-Fri,,08:20,2 min\r\n,2030-12-25,09:00,90 s\r\n",
    "requests": (
        "advertiser,first_day,last_day,days,from,to,programme,min_length,whole_spots,max_per_break,"
        "max_total,weight,category,cart\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Mon-Fri,06:00,10:00,,30 s,yes,1,5 min,1,Food,1001\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Sat Sun,08:00,12:00,,30 s,,,,,,\r\n"
    ),
    "programmes": "title,days,start,end\r\nBreakfast,Mon-Fri,06:00,10:00\r\nLate Jazz,Sat,22:00,01:00\r\n",
}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    warnings: list[str] = field(default_factory=list)


def export(channel: Channel, kind: str, on: date | None, advertiser: Advertiser | None = None) -> File:
    if kind in ("breaks", "requests"):
        if advertiser:
            raise Refused(f"The {kind} are exported whole, not for one advertiser.")
        table = breaks.write_breaks(channel) if kind == "breaks" else requests.write_requests(channel)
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
    return [day.warning for day in staleness.outdated_among(schedules)]
