"""Writing CSV that a spreadsheet shows as it is: breaks, requests, statements, and tables to start from.

A channel's breaks and requests are written so that they can be loaded again.
"""

import csv
import io
from collections.abc import Iterable, Sequence

from django.db.models import F

from scheduler.formats import spelling
from scheduler.formats.cells import as_text
from scheduler.formats.reading import breaks, request_columns
from scheduler.formats.reading.requests import RECORD
from scheduler.models import Channel, Slot, Window
from scheduler.models.terms import PRICES

_STATEMENT = ["planned", "aired", "seconds", "advertiser", "campaign", "advertisement", "outcome", "source"]

# Each loads as it stands, the advertisements after the requests.
TEMPLATES = {
    "breaks": "days,date,start,length\r\nMon-Fri,,08:20,2 min\r\n,2030-12-25,09:00,90 s\r\n",
    "requests": (
        "advertiser,first_day,last_day,days,from,to,programme,min_length,whole_spots,max_per_break,"
        "max_total,weight,category,cart,campaign,spots_per_week,promised\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Mon-Fri,06:00,10:00,,30 s,yes,1,5 min,1,Food,1001,Rolls,20,\r\n"
        "Corner Bakery,2030-01-01,2030-03-31,Sat Sun,08:00,12:00,,30 s,,,,,,,Rolls,,\r\n"
    ),
    "advertisements": (
        "advertiser,title,length,first_day,last_day,campaign,rotation,cart,script\r\n"
        "Corner Bakery,Fresh rolls,30 s,2030-01-01,2030-03-31,,2,1002,\r\n"
        "Corner Bakery,Open on Sundays,30 s,,,,1,,Corner Bakery now opens on Sundays from eight.\r\n"
    ),
    "programmes": "title,days,start,end\r\nBreakfast,Mon-Fri,06:00,10:00\r\nLate Jazz,Sat,22:00,01:00\r\n",
}


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode()


def write_breaks(channel: Channel) -> bytes:
    return write_csv(
        list(breaks.COLUMNS),
        (
            [spelling.write_days(b.days) if b.days else "", b.date, spelling.write_time(b.start), b.length]
            for b in channel.breaks.order_by(F("date").asc(nulls_first=True), "start", "days")
        ),
    )


def write_requests(channel: Channel) -> bytes:
    """The active requests. Lengths are in plain seconds, which a spreadsheet leaves alone."""
    windows = Window.objects.filter(request__in=channel.requests.active())
    in_order = windows.select_related("request__advertiser").order_by(
        "request__advertiser__name", "request", "pk"
    )
    rows, columns = list(map(_cells, in_order)), request_columns.EXPORTED
    # The column `line` also says that rows which repeat one of these numbers share it.
    has_lines = any(row["line"] != 1 or row["spots_per_day"] or row["spots_in_all"] for row in rows)
    for group in request_columns.ONLY_IF_USED:
        if group == ["line"] and has_lines:
            continue
        if not any(_is_used(name, row[name]) for row in rows for name in group):
            columns = [name for name in columns if name not in group]
    return write_csv(columns, ([_spelled(row[name]) for name in columns] for row in rows))


def _is_used(column: str, value: object) -> bool:
    return value is not None if column in PRICES else bool(value) and column != "line"


def _spelled(value: object) -> object:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _cells(window: Window) -> dict[str, object]:
    request, advertiser = window.request, window.request.advertiser
    return {
        **request.terms,
        **{name: getattr(advertiser, name) for name in RECORD},
        "advertiser": advertiser.name,
        "campaign": request.campaign,
        "line": request.line,
        "days": spelling.write_days(window.days),
        "from": "" if window.programme else spelling.write_time(window.start),
        "to": "" if window.programme else spelling.write_end(window.end),
        "programme": window.programme,
    }


def statement_csv(slots: Sequence[Slot]) -> bytes:
    """If the slots are on several channels, a last column says which."""
    has_channels = len({slot.schedule.channel_id for slot in slots}) > 1
    columns = [*_STATEMENT, "channel"] if has_channels else _STATEMENT
    return write_csv(columns, ([row[name] for name in columns] for row in map(statement_row, slots)))


def statement_row(slot: Slot) -> dict[str, str | int]:
    day, play = slot.schedule.day, slot.known_play
    return {
        "planned": day.local(slot.start).isoformat(),
        "aired": day.clock.local(play.at).isoformat() if play and play.at else "",
        "seconds": slot.seconds_heard,
        "advertiser": slot.advertiser.name,
        "campaign": slot.campaign,
        "advertisement": str(slot.heard or ""),
        "outcome": slot.outcome,
        "source": play.source if play else "",
        "channel": slot.schedule.channel.name,
    }
