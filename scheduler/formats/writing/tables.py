"""A channel's breaks and requests as the tables that can be loaded again."""

from django.db.models import F

from scheduler.formats import spelling
from scheduler.formats.reading import breaks, request_columns
from scheduler.formats.reading.requests import RECORD
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Channel, Window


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
    rows, columns = list(map(_cells, in_order)), list(request_columns.COLUMNS)
    for group in request_columns.ONLY_IF_USED:
        if not any(row[name] for row in rows for name in group):
            columns = [name for name in columns if name not in group]
    return write_csv(columns, ([_spelled(row[name]) for name in columns] for row in rows))


def _spelled(value: object) -> object:
    return ("yes" if value else "no") if isinstance(value, bool) else value


def _cells(window: Window) -> dict[str, object]:
    request, advertiser = window.request, window.request.advertiser
    return {
        **request.terms,
        **{name: getattr(advertiser, name) for name in RECORD},
        "advertiser": advertiser.name,
        "campaign": request.campaign,
        "days": spelling.write_days(window.days),
        "from": "" if window.programme else spelling.write_time(window.start),
        "to": "" if window.programme else spelling.write_end(window.end),
        "programme": window.programme,
    }
