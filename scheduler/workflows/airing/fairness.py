"""What each advertiser had on some approved days, against its fair share of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import Count, Max, Q, Sum

from scheduler.models import Advertiser, Daypart, Outcome, Schedule, Share, Slot
from scheduler.models.plays import FAILED
from scheduler.models.schedules import ScheduleQuerySet

USUAL_DAYS = 28
USUAL_SPOT = 30
"""Seconds that count as a spot for one that takes slots of any length, unless its minimum is longer."""
LEEWAY = 1.5
"""Spots cannot be split, so anyone may be this many from its share while it waits its turn."""


@dataclass
class Amount:
    spots: int = 0
    seconds: int = 0

    def add(self, seconds: int) -> None:
        self.spots += 1
        self.seconds += seconds


@dataclass
class Airtime:
    """One advertiser's, over all of its campaigns. Promised airtime stands outside the sharing.

    Filler is not counted at all.
    """

    advertiser: Advertiser
    days: int = 0  # on which it asked for airtime
    spot: int = USUAL_SPOT
    promised: int = 0
    shared: int = 0
    fair_share: float = 0
    whole: Amount = field(default_factory=Amount)
    by_daypart: dict[Daypart | None, Amount] = field(default_factory=lambda: defaultdict(Amount))
    by_outcome: dict[str, Amount] = field(default_factory=lambda: defaultdict(Amount))

    @property
    def takes_part(self) -> bool:
        """In the sharing."""
        return bool(self.shared or round(self.fair_share))

    @property
    def behind(self) -> float:
        """In its own spots, to a tenth. Negative if it is ahead."""
        return round((self.fair_share - self.shared) / self.spot, 1)

    @property
    def gap(self) -> float:
        return abs(self.behind)

    @property
    def reach(self) -> float:
        """How far its bar goes."""
        return max(self.shared, self.fair_share)

    @property
    def is_behind(self) -> bool:
        return self.behind > LEEWAY

    @property
    def is_ahead(self) -> bool:
        return -self.behind > LEEWAY

    @property
    def failed(self) -> int:
        return sum(self.by_outcome[outcome].spots for outcome in FAILED)


def latest_weeks(days: ScheduleQuerySet, otherwise: date) -> tuple[date, date]:
    """The first and last date of the four weeks that end with the last of these days, or with `otherwise`."""
    last = days.aggregate(last=Max("date"))["last"] or otherwise
    return last - timedelta(days=USUAL_DAYS - 1), last


def airtimes(days: Sequence[Schedule], only: Sequence[Advertiser] | None = None) -> list[Airtime]:
    """Of all who asked for these days, by name; or of `only`, whether they asked or not."""
    chosen = Q(schedule__in=days) if only is None else Q(schedule__in=days, advertiser__in=only)
    shares = Share.objects.filter(chosen, filler=False)
    if only is None:
        asking = Advertiser.objects.filter(pk__in=shares.values("advertiser"))
        only = sorted(asking, key=lambda advertiser: advertiser.name.casefold())
    found = {advertiser.pk: Airtime(advertiser) for advertiser in only}
    sharing = Q(promised=False)
    for row in shares.values("advertiser").annotate(
        days=Count("schedule", distinct=True),
        least=Max("min_length", filter=sharing, default=0),
        spot_if_whole=Max("min_length", filter=sharing & Q(whole_spots=True), default=0),
        sold=Sum("airtime", filter=~sharing, default=0),
        shared=Sum("airtime", filter=sharing, default=0),
        short=Sum("shortfall", filter=sharing, default=0),
    ):
        if tally := found.get(row["advertiser"]):
            tally.days, tally.promised, tally.shared = row["days"], row["sold"], row["shared"]
            tally.spot = max(row["least"], row["spot_if_whole"] or USUAL_SPOT)
            tally.fair_share = max(0, row["shared"] + row["short"])
    _count_slots(found, days, chosen)
    return list(found.values())


def _count_slots(found: dict[int, Airtime], days: Sequence[Schedule], chosen: Q) -> None:
    """A slot counts in every daypart in which it starts. `None` stands for the times outside them all."""
    slots = defaultdict(list)
    rows = Slot.objects.filter(chosen, advertiser__in=list(found)).exclude(request__filler=True)
    for schedule_id, advertiser_id, start, end, outcome in rows.values_list(
        "schedule", "advertiser", "start", "end", "play__outcome"
    ):
        tally = found[advertiser_id]
        tally.whole.add(end - start)
        tally.by_outcome[outcome or Outcome.UNCONFIRMED].add(end - start)
        slots[schedule_id].append((start, end - start, tally))
    dayparts, known = list(Daypart.objects.all()), {}
    for schedule in days:
        if (kind := (schedule.date.weekday(), *schedule.day.stretches)) not in known:  # most weeks are alike
            known[kind] = [(*span, part) for part in dayparts for span in part.spans_in(schedule.day)]
        spans = known[kind]
        for start, length, tally in slots[schedule.pk]:
            inside: list[Daypart | None] = [part for opens, closes, part in spans if opens <= start < closes]
            for part in inside or [None]:
                tally.by_daypart[part].add(length)


def dayparts_of(found: Sequence[Airtime]) -> list[Daypart | None]:
    """Those in which any of them has a spot, in the order of the day."""
    used = {part for tally in found for part in tally.by_daypart}
    named = sorted(filter(None, used), key=lambda part: (part.start, part.pk))
    return [*named, None] if None in used else [*named]
