"""Keeping the ledger's rows in step: days are booked as they pass, and debts follow the slots.

Apart from `close`, these expect the caller to hold the channel's lock.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db import transaction
from django.db.models import Max, Min

from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, Debt, OrderedDay, Slot
from scheduler.workflows.ledger.spots import debts_in, promised_spots
from scheduler.workflows.ledger.tallies import Tally, tallies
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
            _post(tallies(channel, monday))
        behind.update(booked_until=today)


def post(channel: Channel, first: date, last: date | None = None) -> None:
    """Follow a change in these days' approved slots, or in their outcomes."""
    close(channel)
    _post(tallies(channel, first, last))


@contextmanager
def changing(channel: Channel, advertisers: Iterable[int]) -> Iterator[None]:
    """Every change to requests is made within this, which first fixes what has aired under the old terms."""
    close(channel)
    today = channel.clock.today()
    for tally in tallies(channel, today, advertisers=advertisers):
        days = [day for day in tally.ordered_days if day.date == today]
        aired = len([slot for slot in tally.approved if slot.has_begun and slot.date == today])
        for day in (day for day in days if not day.pk):
            day.spots = min(day.spots, aired - sum(booked.spots for booked in days if booked.pk))
            if day.spots > 0:
                OrderedDay.objects.bulk_create([*_passed(tally), day])
    yield
    last = channel.schedules.filter(date__gte=today).aggregate(on=Max("date"))["on"]
    _post(tallies(channel, today, last, advertisers=advertisers, with_drafts=True))


def _passed(tally: Tally) -> list[OrderedDay]:
    return [day for day in tally.ordered_days if not day.pk and day.date < tally.today]


def _post(weeks: Sequence[Tally]) -> None:
    rows = []
    for tally in weeks:
        # Days before a request was entered are booked with later days, or if they were planned after all.
        passed, has_aired = _passed(tally), any(slot.has_begun for slot in tally.approved)
        if has_aired or any(day.date >= tally.request.entered_on for day in passed):
            rows += passed
        if taken := {s.pk for s in (*tally.approved, *tally.slots) if s.request_id != tally.request.pk}:
            Slot.objects.filter(pk__in=taken).update(request=tally.request)
    bulk.inserting(OrderedDay, rows)()

    begun = [tally for tally in weeks if tally.monday <= tally.today]
    stored = list(debts_in(begun))
    standing = [spot.debt for spot in promised_spots(begun, stored) if spot.debt]
    keys = {debt.pk for debt in standing}
    turned = [debt for debt in stored if debt.stands != (debt.pk in keys)]
    for debt in turned:
        debt.stands = not debt.stands
    bulk.updating(Debt, turned, ["stands"])()
    bulk.inserting(Debt, (debt for debt in standing if not debt.pk))()
