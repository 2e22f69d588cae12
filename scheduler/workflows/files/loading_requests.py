"""Storing a table of requests."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import Any

from django.db.models import Model
from django.utils import timezone

from scheduler.display_style import dated
from scheduler.formats import spelling
from scheduler.formats.reading.requests import LIMITS, RECORD, RequestRows, Stated, Wanted
from scheduler.formats.spelling import name_key
from scheduler.formats.tables.rows import Fault, FaultyRows
from scheduler.formats.tables.table import listed
from scheduler.models import Advertiser, Channel, EarlierTerms, Request, Window
from scheduler.models.requests import give_orders
from scheduler.models.terms import LENGTHS, NUMBERS, Period
from scheduler.wording import terms_in_words
from scheduler.workflows import change_log
from scheduler.workflows.advertising.rotation import keep_past_carts
from scheduler.workflows.files.matching_requests import MOST_LINES, Lines, as_windows, pair, taken_over
from scheduler.workflows.files.request_remarks import describe, totals, totals_that_differ, warnings
from scheduler.workflows.ledger.posting import as_change
from scheduler.workflows.planning.promising import misfits
from scheduler.workflows.sales import (
    impossible_terms,
    order_lines,
    price_history,
    request_limits,
    slot_limit,
    station_limits,
)
from scheduler.workflows.sales.station_limits import limits_of, note_as_station
from scheduler.workflows.saving import bulk
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary

MOST_TRIED = 1000
"""Of a file's promises, to see whether they fit."""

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


def work_out_requests(
    snapshot: Snapshot, advertisers: ByName, table: Sequence[RequestRows], is_part: bool = False
) -> Batch:
    """`is_part` says that some of the file's rows were left out."""
    sheet = _Sheet(snapshot, advertisers, table)
    if sheet.faults:
        raise FaultyRows(sheet.faults)
    changes, channel = sheet.changes, snapshot.channel
    changes.findings["Each order in all"] = list(totals(channel, sheet.orders))
    changes.warnings += totals_that_differ(channel, sheet.orders)
    changes.warnings += _promises_that_do_not_fit(channel, sheet.altered)
    if absent := sheet.absent(is_part):
        named = listed([f"{request.party}, {request}" for request in absent], "; ")
        changes.warnings.append(
            f"These are not loaded from this file, but stay on the air until you withdraw them: {named}."
        )
    return Batch(changes, sheet.writes())


class _Sheet:
    """What a table changes of a channel's requests, worked out one campaign at a time."""

    def __init__(self, snapshot: Snapshot, advertisers: ByName, table: Sequence[RequestRows]) -> None:
        self._channel, self._today = snapshot.channel, snapshot.channel.clock.today()
        self._stored, self._windows = _stored(snapshot, advertisers)
        self.changes, self.faults = Summary(warnings=list(warnings(self._channel, table))), list[Fault]()
        self.orders: list[list[tuple[Request, RequestRows]]] = []
        self.altered: list[tuple[Request, RequestRows]] = []
        self._paired: set[Request] = set()
        self._beside: list[Request] = []
        self._records: dict[str, Advertiser] = {}
        self._new_carts: list[int] = []
        self._withdrawn: list[int] = []
        self._redrawn: list[tuple[Request, list[Wanted]]] = []
        self._grown: list[Request] = []
        self._follow_ups: list[bulk.Write] = []
        campaigns: dict[_Campaign, tuple[Advertiser, list[RequestRows]]] = {}
        for rows in table:
            if advertiser := self._advertiser(rows, advertisers):
                campaigns.setdefault(self._campaign(rows, advertiser), (advertiser, []))[1].append(rows)
        for key, (advertiser, own) in campaigns.items():
            self._add_campaign(advertiser, own, self._stored.get(key, []))

    def absent(self, is_part: bool) -> list[Request]:
        """All that it leaves out if it seems to be an edit, or else those that run beside its own lines."""
        stored = (
            [r for own in self._stored.values() for r in own] if is_part or self._paired else self._beside
        )
        return [r for r in stored if r.last_day >= self._today and not r.waits and r not in self._paired]

    def _advertiser(self, rows: RequestRows, advertisers: ByName) -> Advertiser | None:
        if not (alike := advertisers[name_key(rows.advertiser)]):
            alike.append(Advertiser(name=rows.advertiser))
        advertiser, *namesakes = meant_by(rows.advertiser, advertisers)
        if namesakes or advertiser.archived:
            cause = f"could also be “{namesakes[0]}”. Rename one of them" if namesakes else "is archived"
            self.faults.append(Fault(rows.row, "advertiser", f"{advertiser} {cause}."))
            return None
        return advertiser

    def _campaign(self, rows: RequestRows, advertiser: Advertiser) -> _Campaign:
        """An earlier release made a campaign of each length in a sheet, which the same sheet still means."""
        if not rows.campaign and advertiser.pk:
            by_length = advertiser.pk, spelling.write_length(rows.limits.values["min_length"])
            if any(request.first_day == rows.first_day for request in self._stored.get(by_length, ())):
                return by_length
        return advertiser.pk or advertiser.name, name_key(rows.campaign)

    def _add_campaign(self, advertiser: Advertiser, table: list[RequestRows], stored: list[Request]) -> None:
        pairs = pair(table, [request for request in stored if not request.waits], self._windows)
        self._paired.update(pairs.values())
        leaving = {r for rows, r in pairs.items() if rows.orders_nothing or self._moves_its_end(r, rows)}
        if len(pairs) < len(stored):
            first, last = min(rows.first_day for rows in table), max(rows.last_day for rows in table)
            self._beside += [r for r in stored if r.first_day <= last and first <= r.last_day]
            for request in taken_over(pairs, stored, self._windows):
                self._withdraw(request, "another row has taken over its times")
                leaving.add(request)
        by_line = Lines(request for request in stored if request not in leaving)
        order, campaign = [], (stored[0] if stored else table[0]).campaign
        for rows in sorted(table, key=lambda rows: rows not in pairs):
            request = pairs.get(rows) or Request(
                campaign=campaign, first_day=rows.first_day, last_day=rows.last_day
            )
            request.advertiser = advertiser
            request.channel = self._channel
            if rows.orders_nothing:
                self._order_nothing(request, rows)
                continue
            self._apply(request, rows, by_line if not request.pk or request in leaving else None)
            order.append((request, rows))
        if order:
            self.orders.append(order)

    def _moves_its_end(self, request: Request, rows: RequestRows) -> bool:
        """Loading the old sheet again does not undo a take-off."""
        if request.off_from and request.last_day != rows.last_day:
            cause = f"This request was taken off the air from {dated(request.off_from)}, and stays so."
            self.changes.warnings.append(str(Fault(rows.row, "last_day", cause)))
        return request.last_day != rows.last_day and not request.off_from

    def _withdraw(self, request: Request, why: str) -> None:
        self._paired.add(request)
        self._withdrawn.append(request.pk)
        self.changes.removed.append(f"{request.party}, {request}: {why}, so it is withdrawn")

    def _order_nothing(self, request: Request, rows: RequestRows) -> None:
        if request.pk:
            self._withdraw(request, "no spots")
        else:
            self.changes.notes.append(f"Row {rows.row} is for no spots, so it orders nothing from {request}.")

    def _apply(self, request: Request, rows: RequestRows, by_line: Lines | None) -> None:
        """With `by_line`, it needs a line for its dates."""
        advertiser, was, cart = request.advertiser, copy(request), request.advertiser.cart
        of_record, differences = _apply(rows.record, advertiser), _apply(rows.limits, request)
        if by_line:
            request.last_day = rows.last_day
            differences += (
                [f"last day {dated(rows.last_day)} (was {dated(was.last_day)})"] if request.pk else []
            )
            self._give_a_line(request, rows, by_line)
        self._check(request, was, rows)
        if advertiser.pk and advertiser.cart != cart:
            self._new_carts.append(advertiser.pk)
        if of_record or not advertiser.pk:
            self._records[advertiser.name] = advertiser
        if differences or not request.pk:
            note_as_station(request, limits_of(was))
        if set(self._windows.get(request.pk, [])) != set(rows.windows):
            self._redrawn.append((request, rows.windows))
            differences.append(f"now {describe(rows.windows)}")
        if len(rows.windows) > len(self._windows.get(request.pk, [])) or request.last_day > was.last_day:
            self._grown.append(request)
        if differences:
            self.altered.append((request, rows))
            if request.pk and (was.has_price or request.has_price):
                self._follow_ups.append(partial(price_history.leave_gap, was, request.last_day, self._today))
                self._follow_ups.append(partial(price_history.keep_earlier, request, was.prices, self._today))
        if not request.pk:
            who = request.party if advertiser.pk else f"{request.party} (new advertiser)"
            terms = [describe(rows.windows), f"slots of {spelling.write_length(request.min_length)}"]
            terms += terms_in_words(request)[1:] + (of_record if advertiser.pk else [])
            self.changes.added.append(f"{who}, {request}: {'; '.join(terms)}")
            request.entered_on = self._today
        elif differences or of_record:
            self.changes.changed.append(f"{request.party}, {request}: {'; '.join(of_record + differences)}")
        else:
            self.changes.unchanged += 1

    def _give_a_line(self, request: Request, rows: RequestRows, by_line: Lines) -> None:
        meeting = by_line.meeting(request)
        for other in (other for other in meeting if other.pk and other not in self._paired):
            theirs = other, list(as_windows(self._windows[other.pk]))
            if order_lines.doubles((request, list(as_windows(rows.windows))), theirs):
                cause = (
                    f"These dates overlap {request.advertiser}'s request from {other}, for the same length "
                    f"and times{', which waits to be accepted' if other.waits else ''}. To change it, keep "
                    "its first day. To run both, have both in the file."
                )
                self.faults.append(Fault(rows.row, "first_day", cause))
        if len(meeting) >= MOST_LINES:
            raise FaultyRows(
                [Fault(rows.row, "advertiser", f"An order can have {MOST_LINES} lines at a time.")]
            )
        if not request.pk:
            request.line = by_line.free_for(request, rows.label)
        elif any(other.line == request.line for other in meeting):
            self._follow_ups.append(partial(order_lines.move, request, request.line))
            request.line = max(order_lines.unused(request), *(other.line + 1 for other in meeting))
        by_line.add(request)

    def _check(self, request: Request, was: Request, rows: RequestRows) -> None:
        causes = request.conflicts()
        length = (was.min_length, was.whole_spots)
        if unsold := request_limits.unsold_length(self._channel, request, length):
            causes["min_length"] = unsold
        if request.pk or request.spots_in_all:
            causes |= impossible_terms.causes(
                was if was.pk else None, request, list(as_windows(rows.windows))
            )
        self.faults += [Fault(rows.row, column, cause) for column, cause in causes.items()]

    def writes(self) -> Iterator[bulk.Write]:
        channel, requests = self._channel, [request for request, _ in self.altered]
        yield partial(keep_past_carts, self._new_carts)
        yield from _saving(Advertiser, list(self._records.values()), RECORD)
        yield partial(give_orders, [request for request in requests if not request.pk])
        withdrawing = Request.objects.filter(pk__in=self._withdrawn).update
        steps: list[bulk.Write] = [
            bulk.deleting(EarlierTerms, (request.pk for request in requests if request.pk), by="request"),
            partial(withdrawing, withdrawn_at=timezone.now(), station_until=None),
            *_saving(Request, requests, [*LIMITS, "last_day", "line", *station_limits.FIELDS]),
            *_redrawing(self._redrawn),
            *self._follow_ups,
        ]
        yield partial(as_change, channel, steps)
        yield partial(_check_limits, channel, self.altered, self._grown)
        yield partial(change_log.note_batch, "Requests", self.changes, channel)


def _promises_that_do_not_fit(channel: Channel, altered: Sequence[tuple[Request, RequestRows]]) -> list[str]:
    """A station may oversell, so these are warnings."""
    promises = [(request, rows) for request, rows in altered if request.promised]
    if len(promises) > MOST_TRIED:
        return [
            f"This file has more than {MOST_TRIED:,} promises, so Fairslot has not tried whether they fit."
        ]
    rows_of = {request.key: rows.row for request, rows in promises}
    unsaved = [(request, list(as_windows(rows.windows))) for request, rows in promises]
    return [
        str(Fault(rows_of[misfit.request.key], NUMBERS[misfit.request.period or Period.WEEK], str(misfit)))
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


def _stored(
    snapshot: Snapshot, advertisers: ByName
) -> tuple[dict[_Campaign, list[Request]], dict[int, list[Wanted]]]:
    """Each campaign's requests, and each request's windows."""
    requests: dict[_Campaign, list[Request]] = defaultdict(list)
    windows, by_key = defaultdict(list), {each.pk: each for alike in advertisers.values() for each in alike}
    on_file = snapshot.channel.requests.on_file()
    for request in snapshot.rows(on_file):
        request.advertiser = by_key.get(request.advertiser_id) or request.advertiser
        requests[request.advertiser_id, name_key(request.campaign)].append(request)
    wanted = Window.objects.filter(request__in=on_file)
    for row in snapshot.values(wanted, "request", "days", "start", "end", "programme"):
        windows[row[0]].append(row[1:])
    return requests, windows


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
    return "none" if value in (None, "") else str(value)


def _saving(model: type[Model], rows: Sequence[Model], fields: Iterable[str]) -> Iterator[bulk.Write]:
    yield bulk.updating(model, (row for row in rows if row.pk), fields)
    yield bulk.inserting(model, (row for row in rows if not row.pk))


def _redrawing(redrawn: Sequence[tuple[Request, list[Wanted]]]) -> Iterator[bulk.Write]:
    yield bulk.deleting(Window, (request.pk for request, _ in redrawn if request.pk), by="request")
    yield bulk.inserting(Window, (window for request, own in redrawn for window in as_windows(own, request)))
