"""Storing a table of requests."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.db import transaction
from django.db.models import Model

from scheduler.formats.requests import RequestRows, Stated
from scheduler.formats.tables import Fault, FaultyRows
from scheduler.models import Advertiser, Channel, Request, Window
from scheduler.workflows.advertisers import lock_channels
from scheduler.workflows.changes import Changes


@transaction.atomic
def save_requests(channel: Channel, table: Sequence[RequestRows]) -> Changes:
    """Rows with the dates of a stored request replace it; any other overlap is a fault."""
    lock_channels()
    advertisers = {advertiser.name.casefold(): advertiser for advertiser in Advertiser.objects.all()}
    stored, windows = _stored(channel)
    changes, faults, written = Changes(), [], []
    for rows in table:
        key = rows.advertiser.casefold()
        advertiser = advertisers.get(key) or advertisers.setdefault(key, Advertiser(name=rows.advertiser))
        own = stored[key]
        request = next(
            (r for r in own if r.first_day <= rows.last_day and rows.first_day <= r.last_day), None
        )
        if advertiser.archived:
            faults.append(Fault(rows.row, "advertiser", f"{advertiser} is archived."))
            continue
        if request is None:
            request = Request(channel=channel, first_day=rows.first_day, last_day=rows.last_day)
            own.append(request)
        elif (request.first_day, request.last_day) != (rows.first_day, rows.last_day):
            faults.append(
                Fault(rows.row, "first_day", f"These dates overlap {advertiser}'s request from {request}.")
            )
            continue

        request.advertiser = advertiser
        if (differences := _apply(rows.record, advertiser)) and advertiser.pk:
            advertiser.save(update_fields=differences)
        differences += _apply(rows.terms, request)
        if _times(windows.get(request.pk, [])) != _times(rows.windows):
            differences.append("windows")
        faults += [Fault(rows.row, column, cause) for column, cause in request.conflicts().items()]
        if not request.pk:
            changes.added.append(f"{advertiser}, {request}{'' if advertiser.pk else ' (new advertiser)'}")
        elif differences:
            changes.changed.append(f"{advertiser}, {request}: {', '.join(differences)}")
        else:
            changes.unchanged += 1
            continue
        written.append((request, rows.windows))
    if faults:
        raise FaultyRows(faults)
    Advertiser.objects.bulk_create(advertiser for advertiser in advertisers.values() if not advertiser.pk)
    _write(written)
    return changes


def _stored(channel: Channel) -> tuple[dict[str, list[Request]], dict[int, list[Window]]]:
    requests, windows = defaultdict(list), defaultdict(list)
    for request in channel.requests.standing().select_related("advertiser"):
        requests[request.advertiser.name.casefold()].append(request)
    for window in Window.objects.filter(request__in=channel.requests.standing()):
        windows[window.request_id].append(window)
    return requests, windows


def _apply(stated: Stated, row: Model) -> list[str]:
    """Set what the file states, an empty column as the default, and name the fields that this changed."""
    changed = []
    for name, value in sorted(stated.values.items()):
        if value is None:
            value = row._meta.get_field(name).get_default()  # type: ignore[union-attr]
        if getattr(row, name) != value:
            setattr(row, name, value)
            changed.append(name)
    return changed


def _times(windows: Iterable[Window]) -> set[object]:
    return {(window.days, window.start, window.end) for window in windows}


def _write(written: list[tuple[Request, list[Window]]]) -> None:
    for request, _ in written:
        if request.pk:
            request.save()
            request.windows.all().delete()
    Request.objects.bulk_create(request for request, _ in written if not request.pk)
    for request, windows in written:
        for window in windows:
            window.request = request
    Window.objects.bulk_create(window for _, windows in written for window in windows)
