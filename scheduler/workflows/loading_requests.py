"""Storing a table of requests."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.db.models import Model

from scheduler.formats import spelling
from scheduler.formats.requests import RECORD, TERMS, RequestRows, Stated, Wanted
from scheduler.formats.spelling import name_key
from scheduler.formats.tables import Fault, FaultyRows
from scheduler.models import Advertiser, Channel, Request, Window
from scheduler.workflows.advertisers import lock_channels
from scheduler.workflows.changes import Changes

_BATCH = 900  # rows a statement, within what every SQLite allows
_WINDOWS_SHOWN = 3
_LABELS = {
    "min_length": "slot length",
    "whole_spots": "whole spots",
    "max_per_break": "most per break",
    "max_total": "most per day",
    "weight": "shares",
    "category": "category",
    "cart": "cart",
}


@transaction.atomic
def save_requests(channel: Channel, table: Sequence[RequestRows]) -> Changes:
    """Rows with the dates of a stored request replace it; any other overlap is a fault."""
    lock_channels()
    advertisers = defaultdict(list)
    for advertiser in Advertiser.objects.all():
        advertisers[name_key(advertiser.name)].append(advertiser)
    stored, windows = _stored(channel)
    changes, faults = Changes(warnings=list(_warnings(channel, table))), []
    records, requests, redrawn = [], [], []
    for rows in table:
        key = name_key(rows.advertiser)
        if not advertisers[key]:
            advertisers[key].append(Advertiser(name=rows.advertiser))
        advertiser, *namesakes = advertisers[key]
        if namesakes or advertiser.archived:
            cause = f"could also be “{namesakes[0]}”. Rename one of them" if namesakes else "is archived"
            faults.append(Fault(rows.row, "advertiser", f"{advertiser} {cause}."))
            continue
        request = _overlapping_or_new(stored[key], rows)
        if (request.first_day, request.last_day) != (rows.first_day, rows.last_day):
            cause = f"These dates overlap {advertiser}'s request from {request}."
            faults.append(Fault(rows.row, "first_day", cause))
            continue

        request.advertiser, request.channel = advertiser, channel
        of_record, differences = _apply(rows.record, advertiser), _apply(rows.terms, request)
        faults += [Fault(rows.row, column, cause) for column, cause in request.conflicts().items()]
        if of_record or not advertiser.pk:
            records.append(advertiser)
        if differences or not request.pk:
            requests.append(request)
        if set(windows.get(request.pk, [])) != set(rows.windows):
            redrawn.append((request, rows.windows))
            differences.append(f"now {_describe(rows.windows)}")
        if not request.pk:
            who = advertiser if advertiser.pk else f"{advertiser} (new advertiser)"
            terms = [_describe(rows.windows), f"slots of {spelling.write_length(request.min_length)}"]
            changes.added.append(
                f"{who}, {request}: {'; '.join(terms + (of_record if advertiser.pk else []))}"
            )
        elif differences or of_record:
            changes.changed.append(f"{advertiser}, {request}: {'; '.join(of_record + differences)}")
        else:
            changes.unchanged += 1
    if faults:
        raise FaultyRows(faults)
    _write(Advertiser, {advertiser.name: advertiser for advertiser in records}.values(), list(RECORD))
    _write(Request, requests, list(TERMS))
    _replace_windows(redrawn)
    return changes


def _stored(channel: Channel) -> tuple[dict[str, list[Request]], dict[int, list[Wanted]]]:
    """Each advertiser's requests in order of date, and each request's windows."""
    requests, windows = defaultdict(list), defaultdict(list)
    for request in channel.requests.standing().select_related("advertiser"):
        requests[name_key(request.advertiser.name)].append(request)
    standing = Window.objects.filter(request__in=channel.requests.standing())
    for row in standing.values_list("request", "days", "start", "end", "programme"):
        windows[row[0]].append(row[1:])
    return requests, windows


def _overlapping_or_new(own: list[Request], rows: RequestRows) -> Request:
    """An advertiser's requests never overlap, so they end in the order in which they begin."""
    place = bisect_left(own, rows.first_day, key=attrgetter("last_day"))
    if place == len(own) or own[place].first_day > rows.last_day:
        own.insert(place, Request(first_day=rows.first_day, last_day=rows.last_day))
    return own[place]


def _warnings(channel: Channel, table: Iterable[RequestRows]) -> Iterator[str]:
    titles = {
        title.casefold() for title in channel.programmes.order_by().values_list("title", flat=True).distinct()
    }
    for rows in table:
        yield from rows.warnings
        for title, row in rows.programmes.items():
            if title.casefold() not in titles:
                cause = f"{channel} has no programme “{title}”, so this window holds no time until it has."
                yield str(Fault(row, "programme", cause))
        if spelling.looks_misread(length := rows.terms.values["min_length"]):
            yield str(
                Fault(rows.row, "min_length", f"{spelling.write_length(length)}. {spelling.LONG_LENGTH}")
            )


def _apply(stated: Stated, row: Model) -> list[str]:
    """Set what the file states, an empty column as the default, and say what this changed."""
    changed = []
    for name, value in sorted(stated.values.items()):
        if value is None:
            value = row._meta.get_field(name).get_default()  # type: ignore[union-attr]
        if (old := getattr(row, name)) != value:
            setattr(row, name, value)
            changed.append(f"{_LABELS[name]} {_in_words(name, value)} (was {_in_words(name, old)})")
    return changed


def _in_words(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value and name in ("min_length", "max_total"):
        return spelling.write_length(value)
    return str(value or "none")


def _describe(windows: Sequence[Wanted]) -> str:
    shown = [
        f"{spelling.write_days(days)} "
        + (f"during {programme}" if programme else f"{spelling.write_time(start)}–{spelling.write_end(end)}")
        for days, start, end, programme in windows[:_WINDOWS_SHOWN]
    ]
    more = len(windows) - len(shown)
    return ", ".join(shown) + (f" and {more} more" if more else "")


def _write(model: type[Model], rows: Iterable[Model], fields: list[str]) -> None:
    """Insert new rows and update stored ones. An upsert is many times quicker than `bulk_update`."""
    model._default_manager.bulk_create(
        rows, _BATCH, update_conflicts=True, update_fields=fields, unique_fields=["pk"]
    )


def _replace_windows(redrawn: Sequence[tuple[Request, list[Wanted]]]) -> None:
    for first in range(0, len(redrawn), _BATCH):
        batch = redrawn[first : first + _BATCH]
        Window.objects.filter(request__in=[request.pk for request, _ in batch]).delete()
        Window.objects.bulk_create(
            Window(request_id=request.pk, days=days, start=start, end=end, programme=programme)
            for request, windows in batch
            for days, start, end, programme in windows
        )
