"""What was ordered, planned and aired in a period, and what is still owed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from scheduler.clock import monday_of
from scheduler.errors import Refused
from scheduler.habits import dated
from scheduler.models import Advertiser, Channel, Outcome, Request, Schedule, Slot
from scheduler.wording import moment_in_words
from scheduler.workflows.airing.plays import slots_of
from scheduler.workflows.ledger import posting
from scheduler.workflows.ledger.spots import Fate, Spot, spots_between
from scheduler.workflows.ledger.tallies import tallies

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


@dataclass
class Totals:
    """Of one order on one channel."""

    ordered: int | None = None
    """None where it asked for as many as is fair."""
    outcomes: Counter[str] = field(default_factory=Counter)
    """Of the slots on the period's days, make-goods included."""
    make_goods: int = 0
    promises: dict[int, Promise] = field(default_factory=dict)

    @property
    def planned(self) -> int:
        return self.outcomes.total()

    @property
    def by_outcome(self) -> list[tuple[str, int]]:
        return [(label, self.outcomes[outcome]) for outcome, label in Outcome.choices]

    @property
    def owed(self) -> int:
        return sum(promise.fates[Fate.OWED] for promise in self.promises.values())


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
    shares = advertiser.shares.filter(schedule__in={slot.schedule_id for slot in slots}).exclude(due=None)
    numbered = set(shares.values_list("schedule", "campaign"))
    for slot in slots:
        own = found[slot.schedule.channel, slot.campaign]
        own.outcomes[slot.outcome] += 1
        own.make_goods += bool(slot.makes_good_id)
        if (slot.schedule_id, slot.campaign) in numbered:
            own.ordered = 0  # even if these days ordered none, it was no fair share
    for channel in Channel.objects.filter(pk__in=advertiser.requests.numbered().values("channel")):
        posting.close(channel)
        weeks = [
            week
            for week in tallies(channel, first, last, advertisers=[advertiser.pk], only_promises=True)
            if week.monday >= monday_of(week.request.entered_on) or any(day.pk for day in week.ordered_days)
        ]
        for week in weeks:
            if spots := sum(day.spots for day in week.ordered_days if first <= day.date <= last):
                own = found[channel, week.request.campaign]
                own.ordered = (own.ordered or 0) + spots
        for spot in spots_between(weeks, first, last):
            spot.request.channel = channel
            promises = found[channel, spot.request.campaign].promises
            promises.setdefault(spot.request.pk, Promise(spot.request)).spots.append(spot)
    return dict(sorted(found.items(), key=lambda item: (item[0][0].name, item[0][1])))
