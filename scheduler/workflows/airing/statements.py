"""What was ordered, planned and aired in a period, and what is still owed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction

from scheduler.clock import dates_from, monday_of
from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Outcome, Request, Schedule, Share, Slot
from scheduler.workflows.airing.plays import slots_of
from scheduler.workflows.sales.make_goods import accounts
from scheduler.workflows.sales.orders import orders_in

MOST_DAYS = 366


@dataclass
class Totals:
    """Of one campaign on one channel."""

    ordered: Fraction | None = None
    """None where it asked for as many as is fair."""
    outcomes: Counter[str] = field(default_factory=Counter)
    owed: int = 0

    @property
    def spots_ordered(self) -> int | None:
        return None if self.ordered is None else int(self.ordered + Fraction(1, 2))

    @property
    def planned(self) -> int:
        return self.outcomes.total()

    @property
    def by_outcome(self) -> list[tuple[str, int]]:
        return [(label, self.outcomes[outcome]) for outcome, label in Outcome.choices]


def approved_slots(
    first: date, last: date, advertiser: Advertiser | None, channel: Channel | None = None
) -> list[Slot]:
    if not 0 <= (last - first).days < MOST_DAYS:
        raise Refused(f"A statement covers between 1 and {MOST_DAYS} days.")
    schedules = Schedule.objects.approved().for_lists().filter(date__range=(first, last))
    own = schedules.filter(channel=channel) if channel else schedules
    return slots_of(own.prefetch_related("channel").order_by("channel", "date"), advertiser)


def totals(
    advertiser: Advertiser, first: date, last: date, slots: Sequence[Slot]
) -> dict[tuple[Channel, str], Totals]:
    found: dict[tuple[Channel, str], Totals] = defaultdict(Totals)
    for slot in slots:
        found[slot.schedule.channel, slot.campaign].outcomes[slot.outcome] += 1
    near = advertiser.requests.overlapping(monday_of(first) - timedelta(days=7), last + timedelta(days=7))
    requests = list(near.select_related("channel").prefetch_related("windows"))
    for request, spots in _ordered(requests, first, last):
        own = found[request.channel, request.campaign]
        own.ordered = (own.ordered or 0) + spots
    for account in accounts(requests).values():
        if owed := account.owed_for(first, last):
            found[account.request.channel, account.request.campaign].owed += owed
    return dict(sorted(found.items(), key=lambda item: (item[0][0].name, item[0][1])))


def _ordered(requests: Sequence[Request], first: date, last: date) -> Iterator[tuple[Request, Fraction]]:
    """A week that the period cuts counts by its days. One that was approved counts as it was ordered then."""
    weeks = dates_from(monday_of(first), (last - monday_of(first)).days + 1)[::7]
    shares = Share.objects.filter(
        schedule__in=Schedule.objects.approved().filter(
            date__range=(weeks[0], weeks[-1] + timedelta(days=6))
        ),
        request__in=requests,
        ordered__isnull=False,
    )
    rows = shares.order_by("schedule").values_list("request", "schedule__date", "ordered")
    then = {(pk, monday_of(on)): number for pk, on, number in rows}
    for channel in {request.channel for request in requests}:
        for monday in weeks:
            asked = [
                (request, list(request.windows.all()))
                for request in requests
                if request.channel == channel and (not request.withdrawn_at or (request.pk, monday) in then)
            ]
            for order in orders_in(channel, monday, asked, with_make_goods=False):
                number = then.get((order.request.pk, monday), order.number)
                if number is not None and (days := sum(first <= on <= last for on in order.days)):
                    yield order.request, Fraction(number * days, len(order.days))
