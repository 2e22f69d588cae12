"""Keeping the ledger's rows in step: days are booked as they pass, and debts follow the slots."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date

from django.db import transaction
from django.db.models import Max, Min

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.models import Channel, Debt, OrderedDay, Request, Share, Slot
from scheduler.models.plays import FAILED
from scheduler.workflows.ledger import progress_of_totals
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.ledger.request_week import Placed, Tally
from scheduler.workflows.ledger.spot_fates import debts_in, promised_spots
from scheduler.workflows.saving import bulk


def close(channel: Channel) -> None:
    """Book the days that have passed. The periodic jobs do, but no reader or writer relies on them."""
    today = channel.clock.today()
    behind = Channel.objects.filter(pk=channel.pk).exclude(booked_until__gte=today)
    if not behind.exists():
        return
    with transaction.atomic():
        channel = channel.lock()
        since = channel.booked_until or channel.requests.aggregate(on=Min("entered_on"))["on"] or today
        for monday in dates_from(monday_of(since), (today - monday_of(since)).days + 1)[::7]:
            _post(channel, tallies(channel, monday))
        _post(channel, [], channel.requests.runs().filter(last_day__range=(since, today - ONE_DAY)))
        behind.update(booked_until=today)


def post(channel: Channel, first: date, last: date | None = None) -> None:
    """Follow a change in these days' approved slots, or in their outcomes. The caller holds the lock."""
    close(channel)
    _post(channel, tallies(channel, first, last))


@contextmanager
def changing(channel: Channel, advertisers: Iterable[int] | None = None) -> Iterator[None]:
    """Whatever changes what is ordered is done within this, so that what has aired stays ordered."""
    with transaction.atomic():
        close(channel := channel.lock())
        today = channel.clock.today()
        before = [tally for tally in tallies(channel, today, advertisers=advertisers) if _aired(tally)]
        runs_before = _running(channel, advertisers)
        for tally in before:
            _book_today(tally, min(_today(tally), sum(slot.date == today for slot in _aired(tally))))
        yield
        channel.refresh_from_db()
        after = {t.request.pk: t for t in tallies(channel, today, advertisers=advertisers)} if before else {}
        for old in before:  # its slots may have aired ahead of the days for which they were ordered
            new = after.get(old.request.pk) or Tally(old.request, old.monday, today)
            if (lost := min(old.ordered, len(_aired(old))) - new.ordered) > 0 and not old.is_of_a_run:
                _book_today(old, _today(new) + lost)
        runs_after = _running(channel, advertisers)
        progress_of_totals.follow_change(channel, runs_after, runs_before)
        last = channel.schedules.filter(date__gte=today).aggregate(on=Max("date"))["on"]
        weeks = tallies(channel, today, last, advertisers=advertisers, with_drafts=True)
        _post(channel, weeks, (run for run in runs_before ^ runs_after if run.first_day <= today))


def _running(channel: Channel, advertisers: Iterable[int] | None) -> set[Request]:
    runs = channel.requests.active().runs().filter(last_day__gte=channel.clock.today())
    return set(runs if advertisers is None else runs.filter(advertiser__in=advertisers))


def as_change(channel: Channel, writes: Sequence[bulk.Write]) -> None:
    """For a file. Only advertisers that had a request already can have anything to keep."""
    earlier = channel.requests.filter(pk__lte=channel.requests.aggregate(key=Max("pk", default=0))["key"])
    heard = Share.objects.filter(schedule__channel=channel, schedule__date__gte=channel.clock.today())
    concerned = earlier.numbered() | earlier.filter(advertiser__in=heard.values("advertiser"))
    with changing(channel, concerned.values_list("advertiser", flat=True)):
        for write in writes:
            write()


def _aired(tally: Tally) -> list[Placed]:
    return [slot for slot in tally.counted(tally.approved) if slot.has_begun and not slot.makes_good_id]


def _today(tally: Tally) -> int:
    return sum(day.spots for day in tally.ordered_days if day.date == tally.today)


def _book_today(tally: Tally, spots: int) -> None:
    """Bring what is booked for today up to so many spots, under the tally's terms."""
    booked = OrderedDay.objects.filter(request=tally.request, date=tally.today) if spots else []
    if (more := spots - sum(day.spots for day in booked)) > 0:
        row = copy([day for day in tally.ordered_days if day.date <= tally.today][-1])
        row.pk, row.date, row.spots = None, tally.today, more
        OrderedDay.objects.bulk_create([*_passed(tally), row])  # a week is booked from its first day


def _passed(tally: Tally) -> list[OrderedDay]:
    return [day for day in tally.ordered_days if not day.pk and day.date < tally.today]


def _post(channel: Channel, weeks: Sequence[Tally], runs: Iterable[Request] = ()) -> None:
    """The debts of `runs` are followed too, whichever weeks they lie in."""
    rows = []
    for tally in weeks:
        # Days before a request was entered are booked with later days, or if they were planned after all.
        passed, has_aired = _passed(tally), any(slot.has_begun for slot in tally.approved)
        if has_aired or any(day.date >= tally.request.entered_on for day in passed):
            rows += passed
        if taken := {s.pk for s in (*tally.approved, *tally.slots) if s.request_id != tally.request.pk}:
            Slot.objects.filter(pk__in=taken).update(request=tally.request)
            shares = Share.objects.filter(**tally.request.whose, schedule__slots__in=taken)
            shares.update(request=tally.request)
    bulk.inserting(OrderedDay, rows)()

    begun = [tally for tally in weeks if tally.monday <= tally.today]
    stored = _debts_of(begun)
    indebted = {debt.request_id for debt in stored}
    runs = {*runs, *(t.request for t in begun if t.is_of_a_run and t.promised and _may_owe(t, indebted))}
    if runs:
        begun = progress_of_totals.with_whole_runs(channel, begun, runs)
        stored = _debts_of(begun)
    standing = [spot.debt for spot in promised_spots(begun, stored) if spot.debt]
    keys = {debt.pk for debt in standing}
    turned = [debt for debt in stored if debt.stands != (debt.pk in keys)]
    for debt in turned:
        debt.stands = not debt.stands
    bulk.updating(Debt, turned, ["stands"])()
    bulk.inserting(Debt, (debt for debt in standing if not debt.pk))()


def _debts_of(weeks: Sequence[Tally]) -> list[Debt]:
    spans = defaultdict(list)
    for tally in weeks:
        spans[tally.request.pk].append((tally.monday, tally.sunday))
    return [d for d in debts_in(weeks) if any(first <= d.date <= last for first, last in spans[d.request_id])]


def _may_owe(tally: Tally, indebted: Container[int]) -> bool:
    has_failed = any(slot.outcome in FAILED for slot in tally.approved)
    return tally.has_run_out or has_failed or tally.request.pk in indebted
