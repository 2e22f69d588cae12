"""What was ordered, planned and aired in a period, and what is still owed, and what it comes to."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Outcome, Request, Schedule, Share, Slot
from scheduler.models.people import LINE_KEY
from scheduler.models.plays import FAILED
from scheduler.models.requests import RequestQuerySet
from scheduler.models.terms import CENT
from scheduler.wording import moment_in_words
from scheduler.workflows.airing import billing
from scheduler.workflows.airing.marking import slots_of
from scheduler.workflows.ledger import posting
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.ledger.progress_of_totals import with_whole_runs
from scheduler.workflows.ledger.spot_fates import Fate, Spot, spots_between

MOST_DAYS = 366


@dataclass
class Promise:
    """The promised spots of one request."""

    request: Request
    spots: list[Spot] = field(default_factory=list)

    @property
    def fates(self) -> dict[Fate, int]:
        return dict.fromkeys(Fate, 0) | Counter(spot.fate for spot in self.spots)

    @property
    def notes(self) -> list[tuple[str, int]]:
        """What became of the spots that were not given as ordered, and of how many each is true."""
        return list(Counter(self._note(spot) for spot in self.spots if spot.debt or spot.is_waived).items())

    def _note(self, spot: Spot) -> str:
        if not (debt := spot.debt):
            return "Never placed, on days from before the request was entered or its debts were counted."
        what = f"{dated(debt.date)}: never placed"
        if spot.slot:
            day = self.request.channel.clock.day(debt.date)
            what = f"{moment_in_words(day, spot.slot.start)}: {spot.slot.outcome}"
        if slot := spot.make_good:
            return f"{what}. Made good on {moment_in_words(slot.schedule.day, slot.start)}."
        return f"{what}. {debt.settlement or 'Owed.'}"


class Sale(NamedTuple):
    """One order on one channel. Its filler is counted apart, and for billing so is each of its references."""

    advertiser: Advertiser
    channel: Channel
    campaign: str
    filler: bool = False
    reference: str = ""


@dataclass
class Totals:
    ordered: int | None = None
    """None where it asked for as many as is fair."""
    outcomes: Counter[str] = field(default_factory=Counter)
    """Of the slots on the period's days, make-goods included."""
    make_goods: int = 0
    promises: dict[int, Promise] = field(default_factory=dict)
    to_come: int = 0
    """Of the unconfirmed slots, those that have not begun."""
    amount: Decimal | None = None
    """None without a price."""

    def bill(self, amount: Decimal) -> None:
        self.amount = ((self.amount or 0) + amount).quantize(CENT)

    @property
    def past(self) -> Counter[str]:
        """The outcomes without the slots that are still to come."""
        return self.outcomes - Counter({Outcome.UNCONFIRMED.value: self.to_come})

    @property
    def counts(self) -> dict[str, int | None]:
        """As the bookkeeper has them: only past slots, and one that was cut short as missed."""
        return {
            "ordered": self.ordered,
            "aired": self.outcomes[Outcome.AIRED],
            "unconfirmed": self.past[Outcome.UNCONFIRMED],
            "missed": sum(self.outcomes[outcome] for outcome in FAILED),
            "owed": self.owed,
        }

    @property
    def planned(self) -> int:
        return self.outcomes.total()

    @property
    def by_outcome(self) -> list[tuple[str, int]]:
        counts = [(label, self.past[outcome]) for outcome, label in Outcome.choices]
        return [*counts, ("To come", self.to_come)] if self.to_come else counts

    @property
    def owed(self) -> int:
        return sum(promise.fates[Fate.OWED] for promise in self.promises.values())


def approved_slots(
    first: date, last: date, advertiser: Advertiser | None, channel: Channel | None = None
) -> list[Slot]:
    if last < first:
        raise Refused("That covers no days, since the last day is before the first day.")
    if (last - first).days >= MOST_DAYS:
        raise Refused(f"A statement covers between 1 and {MOST_DAYS} days.")
    schedules = Schedule.objects.approved().for_lists().filter(date__range=(first, last))
    own = schedules.filter(channel=channel) if channel else schedules
    return slots_of(own.prefetch_related("channel").order_by("channel", "date"), advertiser)


def totals(
    first: date,
    last: date,
    slots: Sequence[Slot],
    advertiser: Advertiser | None = None,
    channel: Channel | None = None,
    by_reference: bool = False,
) -> dict[Sale, Totals]:
    """Of one advertiser or channel, or of all, given their `approved_slots`. Advertisers add no queries."""
    whose = Q(advertiser=advertiser) if advertiser else Q()
    chosen = whose & Q(channel=channel) if channel else whose
    references = _references(Request.objects.filter(chosen), first, last) if by_reference else {}
    found: dict[Sale, Totals] = defaultdict(Totals)

    def sale_of(request: Request) -> Sale:
        reference = references.get(request.pk, request.reference if by_reference else "")
        return Sale(request.advertiser, request.channel, request.campaign, request.filler, reference)

    shares = Share.objects.filter(whose, schedule__in={slot.schedule_id for slot in slots})
    numbered = set(shares.exclude(due=None).values_list("schedule", *LINE_KEY))
    filler, of_slot = set(shares.filter(filler=True).values_list("schedule", *LINE_KEY)), {}
    for slot in slots:
        share, reference = (slot.schedule_id, *slot.line_key), references.get(slot.request_id or 0, "")
        own = found[Sale(slot.advertiser, slot.schedule.channel, slot.campaign, share in filler, reference)]
        own.outcomes[slot.outcome] += 1
        if slot.makes_good_id:
            own.make_goods += 1
        if slot.is_to_come:
            own.to_come += 1
        if share in numbered:
            own.ordered = 0  # even if these days ordered none, it was no fair share
        if share not in filler:
            of_slot[slot] = own
    for each in Channel.objects.filter(pk__in=Request.objects.filter(chosen).numbered().values("channel")):
        _add_orders(each, first, last, advertiser, lambda request: found[sale_of(request)])
    priced = billing.priced().filter(chosen).select_related("advertiser", "channel")
    requests = list(priced.prefetch_related("earlier_prices"))
    for slot, request, amount in billing.for_spots(list(of_slot), requests):
        (of_slot[slot] if request.pk == slot.request_id else found[sale_of(request)]).bill(amount)
    for request in requests:
        if (monthly := billing.for_months(request, first, last)) is not None:
            found[sale_of(request)].bill(monthly)
        elif request.first_day <= last and first <= request.last_day and sale_of(request) in found:
            found[sale_of(request)].bill(Decimal(0))
    return dict(sorted(found.items(), key=lambda item: _in_order(item[0])))


def _in_order(sale: Sale) -> tuple[object, ...]:
    return sale.advertiser.name.casefold(), sale.channel.name.casefold(), *sale[2:]


def _references(requests: RequestQuerySet, first: date, last: date) -> dict[int, str]:
    """By request. One without any has its order's, if that has just one in these days."""
    near = requests.filter(waits=False).overlapping(first - 7 * ONE_DAY, last + ONE_DAY)
    rows = list(near.values_list("pk", "order", "reference", "first_day", "last_day"))
    in_use = defaultdict(set)
    for _, order, reference, begins, ends in rows:
        if reference and begins <= last and first <= ends:
            in_use[order].add(reference)
    only = {order: own.pop() for order, own in in_use.items() if len(own) == 1}
    return {pk: reference or only.get(order, "") for pk, order, reference, *_ in rows}


def _add_orders(
    channel: Channel, first: date, last: date, advertiser: Advertiser | None, of: Callable[[Request], Totals]
) -> None:
    posting.close(channel)
    weeks = tallies(
        channel, first, last, advertisers=[advertiser.pk] if advertiser else None, only_promises=True
    )
    weeks = [week for week in weeks if week.is_on_record]
    for week in weeks:
        week.request.channel = channel
        if spots := sum(day.spots for day in week.ordered_days if first <= day.date <= last):
            own = of(week.request)
            own.ordered = (own.ordered or 0) + spots
    runs = {week.request for week in weeks if week.is_of_a_run and week.promised}
    for spot in spots_between(with_whole_runs(channel, weeks, runs), first, last):
        spot.request.channel = channel
        of(spot.request).promises.setdefault(spot.request.pk, Promise(spot.request)).spots.append(spot)


def billed(
    first: date, last: date, advertiser: Advertiser | None = None, channel: Channel | None = None
) -> dict[Sale, Totals]:
    """A row for each order that the bookkeeper needs to see. Filler is never billed."""
    found = totals(first, last, approved_slots(first, last, advertiser, channel), advertiser, channel, True)
    return {sale: own for sale, own in found.items() if not sale.filler}
