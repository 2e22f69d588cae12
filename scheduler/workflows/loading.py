"""Loading a file into a channel: all rows or none, and loading it twice changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from django.db import transaction

from scheduler.formats.breaks import read_breaks
from scheduler.formats.requests import RequestRows, read_requests
from scheduler.formats.tables import Fault, FaultyRows
from scheduler.models import Advertiser, Channel, Request, Window
from scheduler.workflows.channels import Changes, save_breaks


@transaction.atomic
def load(kind: str, channel: Channel, content: bytes, dry_run: bool = False) -> Changes:
    changes = LOADERS[kind](channel, content)
    transaction.set_rollback(dry_run)
    return changes


def _load_breaks(channel: Channel, content: bytes) -> Changes:
    return save_breaks(channel, read_breaks(content))


def _load_requests(channel: Channel, content: bytes) -> Changes:
    """Rows with the dates of a stored request replace it; any other overlap is a fault."""
    requests = read_requests(content)
    channel = channel.lock()
    advertisers = _advertisers(rows.advertiser for rows in requests)
    stored = defaultdict(list)
    for request in channel.requests.standing().prefetch_related("windows"):
        stored[request.advertiser_id].append(request)

    changes, faults = Changes(), []
    for rows in requests:
        advertiser = advertisers[rows.advertiser.casefold()]
        own = stored[advertiser.pk]
        old = next((r for r in own if r.first_day <= rows.last_day and rows.first_day <= r.last_day), None)
        if advertiser.archived:
            faults.append(Fault(rows.row, "advertiser", f"{advertiser} is archived."))
        elif old is None:
            own.append(_write(Request(advertiser=advertiser, channel=channel), rows))
            changes.added.append(f"{advertiser}, {own[-1]}")
        elif (old.first_day, old.last_day) != (rows.first_day, rows.last_day):
            faults.append(
                Fault(rows.row, "first_day", f"These dates overlap {advertiser}'s request from {old}.")
            )
        elif (old.min_length, _times(old.windows.all())) != (rows.min_length, _times(rows.windows)):
            old.windows.all().delete()
            changes.changed.append(f"{advertiser}, {_write(old, rows)}")
        else:
            changes.unchanged += 1
    if faults:
        raise FaultyRows(faults)
    return changes


def _advertisers(names: Iterable[str]) -> dict[str, Advertiser]:
    known = {advertiser.name.casefold(): advertiser for advertiser in Advertiser.objects.all()}
    for name in names:
        known.setdefault(name.casefold(), Advertiser(name=name))
    Advertiser.objects.bulk_create(advertiser for advertiser in known.values() if not advertiser.pk)
    return known


def _times(windows: Iterable[Window]) -> set[object]:
    return {(window.days, window.start, window.end) for window in windows}


def _write(request: Request, rows: RequestRows) -> Request:
    request.first_day, request.last_day, request.min_length = rows.first_day, rows.last_day, rows.min_length
    request.save()
    for window in rows.windows:
        window.request = request
    Window.objects.bulk_create(rows.windows)
    return request


LOADERS: dict[str, Callable[[Channel, bytes], Changes]] = {"breaks": _load_breaks, "requests": _load_requests}
