"""Storing a table of requests."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from django.db.models import Model

from scheduler.formats import spelling
from scheduler.formats.reading.requests import LIMITS, RECORD, RequestRows, Stated, Wanted
from scheduler.formats.spelling import name_key
from scheduler.formats.tables.rows import Fault, FaultyRows
from scheduler.models import Advertiser, Channel, EarlierTerms, Request, Window
from scheduler.models.requests import give_orders
from scheduler.models.terms import LENGTHS
from scheduler.wording import terms_in_words, window_in_words
from scheduler.workflows import change_log
from scheduler.workflows.advertising.rotation import keep_past_carts
from scheduler.workflows.ledger.posting import as_change
from scheduler.workflows.ledger.tallies import key_of
from scheduler.workflows.planning.promising import misfits
from scheduler.workflows.sales import request_limits, slot_limit, station_limits
from scheduler.workflows.sales.station_limits import limits_of, note_as_station
from scheduler.workflows.saving import bulk
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary

MOST_TRIED = 1000
"""Of a file's promises, to see whether they fit."""
_WINDOWS_SHOWN = 3

ByName = defaultdict[str, list[Advertiser]]
_Campaign = tuple[int | str, str]  # an advertiser's key, or the name of a new one; and the campaign


def by_name(snapshot: Snapshot) -> ByName:
    advertisers = defaultdict(list)
    for advertiser in snapshot.rows(Advertiser.objects.all()):
        advertisers[name_key(advertiser.name)].append(advertiser)
    return advertisers


def meant_by(name: str, advertisers: ByName) -> list[Advertiser]:
    """The advertiser with exactly this name, or else all whose names are like it."""
    alike = advertisers.get(name_key(name), [])
    return [each for each in alike if each.name == name] or alike


def namesakes_among(advertisers: ByName) -> frozenset[str]:
    """The names that differ from another only in how they are written."""
    return frozenset(each.name for alike in advertisers.values() if len(alike) > 1 for each in alike)


def work_out_requests(snapshot: Snapshot, advertisers: ByName, table: Sequence[RequestRows]) -> Batch:
    """Rows with the dates of a stored request replace it; any other overlap is a fault."""
    channel, today = snapshot.channel, snapshot.channel.clock.today()
    stored, windows = _stored(snapshot)
    changes, faults = Summary(warnings=list(_warnings(channel, table))), []
    records, requests, redrawn, altered, new_carts = {}, [], [], [], []
    for rows in table:
        if not (alike := advertisers[name_key(rows.advertiser)]):
            alike.append(Advertiser(name=rows.advertiser))
        advertiser, *namesakes = meant_by(rows.advertiser, advertisers)
        if namesakes or advertiser.archived:
            cause = f"could also be “{namesakes[0]}”. Rename one of them" if namesakes else "is archived"
            faults.append(Fault(rows.row, "advertiser", f"{advertiser} {cause}."))
            continue
        request = _overlapping_or_new(stored[advertiser.pk or advertiser.name, name_key(rows.campaign)], rows)
        if (request.first_day, request.last_day) != (rows.first_day, rows.last_day):
            cause = (
                f"These dates overlap {advertiser}'s request from {request}. "
                "To run both, give each a name in a column “campaign”."
            )
            faults.append(Fault(rows.row, "first_day", cause))
            continue

        request.advertiser, request.channel_id = advertiser, channel.pk
        cart = advertiser.cart
        before, length = limits_of(request), (request.min_length, request.whole_spots)
        of_record, differences = _apply(rows.record, advertiser), _apply(rows.limits, request)
        faults += [Fault(rows.row, column, cause) for column, cause in request.conflicts().items()]
        if unsold := request_limits.unsold_length(channel, request, length):
            faults.append(Fault(rows.row, "min_length", unsold))
        if advertiser.pk and advertiser.cart != cart:
            new_carts.append(advertiser.pk)
        if of_record or not advertiser.pk:
            records[advertiser.name] = advertiser
        if differences or not request.pk:
            note_as_station(request, before)
            requests.append(request)
        if set(windows.get(request.pk, [])) != set(rows.windows):
            redrawn.append((request, rows.windows))
            differences.append(f"now {_describe(rows.windows)}")
        if differences:
            altered.append((request, rows))
        if not request.pk:
            who = request.party if advertiser.pk else f"{request.party} (new advertiser)"
            terms = [_describe(rows.windows), f"slots of {spelling.write_length(request.min_length)}"]
            terms += terms_in_words(request)[1:] + (of_record if advertiser.pk else [])
            changes.added.append(f"{who}, {request}: {'; '.join(terms)}")
            request.entered_on = today
        elif differences or of_record:
            changes.changed.append(f"{request.party}, {request}: {'; '.join(of_record + differences)}")
        else:
            changes.unchanged += 1
    if faults:
        raise FaultyRows(faults)
    changes.warnings.extend(_promises_that_do_not_fit(channel, altered))

    grown = [request for request, own in redrawn if len(own) > len(windows.get(request.pk, []))]

    def writes() -> Iterator[bulk.Write]:
        yield partial(keep_past_carts, new_carts)
        yield from _saving(Advertiser, list(records.values()), RECORD)
        yield partial(give_orders, [request for request in requests if not request.pk])
        waiting = bulk.deleting(EarlierTerms, (r.pk for r, _ in altered if r.pk), by="request")
        rest = [*_saving(Request, requests, [*LIMITS, *station_limits.FIELDS]), *_redrawing(redrawn)]
        yield partial(as_change, channel, [waiting, *rest])
        yield partial(_check_limits, channel, altered, grown)
        yield partial(change_log.note_batch, "Requests", changes, channel)

    return Batch(changes, writes())


def _promises_that_do_not_fit(channel: Channel, altered: Sequence[tuple[Request, RequestRows]]) -> list[str]:
    """A station may oversell, so these are warnings."""
    promises = [(request, rows) for request, rows in altered if request.promised]
    if len(promises) > MOST_TRIED:
        return [
            f"This file has more than {MOST_TRIED:,} promises, so Fairslot has not tried whether they fit."
        ]
    rows_of = {key_of(request): rows.row for request, rows in promises}
    unsaved = [(request, list(_windows(request, rows.windows))) for request, rows in promises]
    return [
        str(Fault(rows_of[key_of(misfit.part.request)], "spots_per_week", str(misfit)))
        for misfit in misfits(channel, unsaved)
    ]


def _check_limits(
    channel: Channel, altered: Sequence[tuple[Request, RequestRows]], grown: Sequence[Request]
) -> None:
    """They are judged on what is stored, so this comes last."""
    row_of = {request.pk: rows.row for request, rows in altered}
    if refused := list(request_limits.refusals(channel, grown)):
        raise FaultyRows(Fault(row_of[request.pk], "advertiser", cause) for request, cause in refused)
    if refused := list(slot_limit.refusals(channel, (request for request, _ in altered))):
        raise FaultyRows(Fault(row_of[request.pk], "min_length", cause) for request, cause in refused)


def _stored(snapshot: Snapshot) -> tuple[dict[_Campaign, list[Request]], dict[int, list[Wanted]]]:
    """Each campaign's requests in order of date, and each request's windows."""
    requests: dict[_Campaign, list[Request]] = defaultdict(list)
    windows = defaultdict(list)
    active = snapshot.channel.requests.active()
    for request in sorted(snapshot.rows(active), key=attrgetter("first_day")):
        requests[request.advertiser_id, name_key(request.campaign)].append(request)
    wanted = Window.objects.filter(request__in=active)
    for row in snapshot.values(wanted, "request", "days", "start", "end", "programme"):
        windows[row[0]].append(row[1:])
    return requests, windows


def _overlapping_or_new(own: list[Request], rows: RequestRows) -> Request:
    """A campaign's requests never overlap, so they end in the order in which they begin."""
    place = bisect_left(own, rows.first_day, key=attrgetter("last_day"))
    if place == len(own) or own[place].first_day > rows.last_day:
        campaign = own[0].campaign if own else rows.campaign
        own.insert(place, Request(campaign=campaign, first_day=rows.first_day, last_day=rows.last_day))
    return own[place]


def _warnings(channel: Channel, table: Iterable[RequestRows]) -> Iterator[str]:
    titles = set(map(str.casefold, channel.programmes.order_by().values_list("title", flat=True).distinct()))
    for rows in table:
        yield from rows.warnings
        for title, row in rows.programmes.items():
            if title.casefold() not in titles:
                cause = (
                    f"{channel} has no programme “{title}”, so this row gets no airtime until that "
                    "programme is in the guide."
                )
                yield str(Fault(row, "programme", cause))
        if spelling.looks_misread(length := rows.limits.values["min_length"]):
            cause = f"{spelling.write_length(length)}. {spelling.LONG_LENGTH}"
            yield str(Fault(rows.row, "min_length", cause))


def or_default(row: Model, name: str, value: Any) -> Any:
    """An empty cell stands for the field's default."""
    return row._meta.get_field(name).get_default() if value is None else value  # type: ignore[union-attr]


def _apply(stated: Stated, row: Model) -> list[str]:
    """Set what the file states, and say what this changed."""
    changed = []
    for name, value in sorted(stated.values.items()):
        value = or_default(row, name, value)
        if (old := getattr(row, name)) != value:
            setattr(row, name, value)
            label = getattr(row._meta.get_field(name), "verbose_name", name)
            changed.append(f"{label} {_in_words(name, value)} (was {_in_words(name, old)})")
    return changed


def _in_words(name: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value and name in LENGTHS:
        return spelling.write_length(value)
    return str(value or "none")


def _describe(windows: Sequence[Wanted]) -> str:
    shown = map(window_in_words, _windows(Request(), windows[:_WINDOWS_SHOWN]))
    more = len(windows) - _WINDOWS_SHOWN
    return ", ".join(shown) + (f" and {more} more" if more > 0 else "")


def _saving(model: type[Model], rows: Sequence[Model], fields: Iterable[str]) -> Iterator[bulk.Write]:
    yield bulk.updating(model, (row for row in rows if row.pk), fields)
    yield bulk.inserting(model, (row for row in rows if not row.pk))


def _redrawing(redrawn: Sequence[tuple[Request, list[Wanted]]]) -> Iterator[bulk.Write]:
    yield bulk.deleting(Window, (request.pk for request, _ in redrawn if request.pk), by="request")
    yield bulk.inserting(Window, (window for each in redrawn for window in _windows(*each)))


def _windows(request: Request, wanted: Iterable[Wanted]) -> Iterator[Window]:
    for days, start, end, title in wanted:
        yield Window(request=request, days=days, start=start, end=end, programme=title)
