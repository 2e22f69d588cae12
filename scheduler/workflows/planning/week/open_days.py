"""A channel's week as it stands: which days are closed, which are open, and what each already holds.

The engine knows a day by its date's ordinal, and a line by `name_of`.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from itertools import chain, groupby

from django.db.models import F

import allocation
from allocation import week
from allocation.week import Day, RoughPlan, Spot
from scheduler.clock import dates_from, monday_of
from scheduler.models import Channel, Request, Schedule, Share, Slot
from scheduler.models.people import LINE_KEY
from scheduler.models.schedules import SLOT_ROW
from scheduler.workflows.ledger.ordered_vs_placed import versions_between
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import balances, out_of_date
from scheduler.workflows.planning.day_on_air import last_settled_second
from scheduler.workflows.planning.week.orders import Plan, name_of, numbered_parts, orders_of
from scheduler.workflows.station.day_inputs import Asked, asked_of, inputs_for

NEARBY = timedelta(weeks=2)
"""The days within this of a week show how far an order's odd spots have gone round its weekdays."""


class Week:
    """`unsaved` are tried out as if they had been saved."""

    def __init__(self, channel: Channel, on: date, unsaved: Sequence[Asked] = ()) -> None:
        self.channel, self.unsaved, self._today = channel, unsaved, channel.clock.today()
        self.dates = dates_from(monday := monday_of(on), 7)
        asked = _with(unsaved, asked_of(channel, self.dates))
        self.inputs = inputs_for(channel, self.dates, asked)
        self.approved, self._drafts = versions_between(channel, monday, self.dates[-1])
        lapsed = [on for on in self._drafts if self._has_lapsed(on)]
        self._drafts = {on: draft for on, draft in self._drafts.items() if on not in lapsed}
        standing = [self.approved[on] for on in lapsed]
        self.tallies = week_of(channel, monday, asked=asked, with_drafts=True, instead=standing)
        parts = [part for tally in self.tallies for part in tally.parts]
        self._part_on = {(on, part.request.party): part for part in parts for on in part.counts_on}
        self._firms = {request.advertiser_id: request.advertiser.name for request, _ in asked}
        self._names = {r.line_key: name_of(r.party) for r, _ in asked}
        self._entries: dict[tuple[object, ...], allocation.Advertiser] = {}

        # Slots of a line that has no request left belong to nobody, but still take up time.
        slots = Slot.objects.filter(schedule__in=[*self.approved.values(), *self._drafts.values()])
        self._slots: dict[int, list[Spot]] = defaultdict(list)
        self._pins: dict[date, list[Spot]] = defaultdict(list)
        for found, rows in (
            (self._slots, slots.values_list("schedule", *SLOT_ROW)),
            (self._pins, channel.pins.filter(date__in=self.dates).values_list("date", *SLOT_ROW)),
        ):
            for key, advertiser_id, campaign, start, end, line in rows:
                found[key].append(Spot(self._names.get((advertiser_id, campaign, line), ""), start, end))

        self.numbered = {part for tally in self.tallies for part in numbered_parts(tally)}

    def days(
        self, first: date, again: Collection[date], replacing: Callable[[Schedule], bool]
    ) -> dict[date, Day]:
        """Each day as it stands, or as open if it is among those about to be planned `again`.

        A day before `first` that has begun is closed. `replacing` says of a draft whether it can be taken
        to replace its day's approved version.
        """
        return {
            on: self._anew(on) if on in again else self._as_it_is(on, first, replacing) for on in self.dates
        }

    def days_if_planned_again(self, only_out_of_date: bool = False) -> dict[date, Day]:
        """As if every day that is not over were planned again, or each that has no current version."""

        def stands(on: date) -> bool:
            return any(
                self.inputs[on].is_basis_of(days[on]) for days in (self._drafts, self.approved) if on in days
            )

        again = [on for on in self.dates if on >= self._today and not (only_out_of_date and stands(on))]
        return self.days(self._today, again, replacing=lambda _: True)

    def plan(
        self, days: Mapping[date, Day], filler: bool = False, firm: Mapping[int, int] | None = None
    ) -> Plan:
        """Filler is planned apart, as if it were alone: the engine then gives it what it can of that.

        `firm` has, by request, how many of a number in all cannot wait for a later week.
        """
        orders = {
            order: part
            for tally in self.tallies
            for part, order in orders_of(tally, days, self._heard_nearby, (firm or {}).get(tally.request.key))
            if part.request.filler == filler
        }
        return Plan(days, orders, lambda entry: entry.filler == filler)

    def share(self, plan: RoughPlan, depth: int = 0) -> None:
        """Go on from the balances with which the first open day begins."""
        behind: dict[str, float] = defaultdict(float)
        if plan.boards:
            first = date.fromordinal(min(plan.boards))
            for (advertiser_id, *_), seconds in balances.before(self.channel, first).items():
                behind[self._firms.get(advertiser_id, "")] += seconds
        plan.share(behind, depth)

    def claims_of(self, request: Request, plan: RoughPlan) -> Iterator[tuple[date, week.Claim]]:
        for number, board in plan.boards.items():
            on, claim = date.fromordinal(number), board.claims.get(name_of(request.party))
            if claim and any(asked.request is request for asked in self.inputs[on].requests):
                yield on, claim

    def _has_lapsed(self, on: date) -> bool:
        """Whether a break has aired, or a slot was pinned, so that its draft can no longer be approved."""
        draft, inputs = self._drafts[on], self.inputs[on]
        if on < self._today or on not in self.approved or not inputs.is_basis_of(draft):
            return False
        return (on == self._today or on in self._pinned_days) and bool(out_of_date.why(draft, inputs))

    @cached_property
    def _pinned_days(self) -> set[date]:
        return set(self.channel.pins.filter(date__in=self.dates).values_list("date", flat=True))

    def _anew(self, on: date) -> Day:
        approved, inputs = self.approved.get(on), self.inputs[on]
        before = self._spots(approved or self._drafts.get(on))
        settled = last_settled_second(approved, [(s.start, s.end) for s in before]) if approved else 0
        aired = [spot for spot in before if spot.start < settled]
        pins = [pin for pin in self._pins[on] if pin.start >= settled]
        # A day that is under way, but was never approved, can air nothing in the hours that have gone.
        gone = inputs.day.seconds_gone()
        is_under_way = not approved and 0 < gone < inputs.day.length
        return replace(
            self._open(on, aired + pins),
            open_from=gone if is_under_way else settled,
            pins=set(pins),
            previous=[spot for spot in before if spot.start >= settled and spot not in pins],
            was_approved=bool(approved),
            is_unchanged=bool(approved and inputs.is_basis_of(approved)),
        )

    def _as_it_is(self, on: date, first: date, replacing: Callable[[Schedule], bool]) -> Day:
        inputs, approved, draft = self.inputs[on], self.approved.get(on), self._drafts.get(on)
        has_begun, closed = inputs.day.seconds_gone() > 0, Day(inputs.day.length, open_from=None)
        if draft and inputs.is_basis_of(draft):
            rival = None if replacing(draft) else approved
            return replace(closed, fixed=_the_more(self._spots(draft), self._spots(rival)))
        if approved and (has_begun or inputs.is_basis_of(approved)):
            return replace(closed, fixed=self._spots(approved))
        if approved:  # it will be planned again, but until then its spots stand
            return self._open(on, self._spots(approved))
        return closed if has_begun and on < first else self._anew(on)

    def _open(self, on: date, fixed: list[Spot]) -> Day:
        inputs, entries = self.inputs[on], []
        for asked in inputs.requests:
            request = asked.request
            if (key := (id(request), *asked.windows)) not in self._entries:  # most days are alike
                entry = inputs.entry(asked, name_of(request.party), owner=request.advertiser.name)
                self._entries[key] = entry
            # A number of spots takes no part in a day that counts for its order's other request.
            if not request.number or self._part_on.get((on, request.party)) in self.numbered:
                entries.append(self._entries[key])
        return Day(inputs.day.length, entries, inputs.breaks, fixed=fixed)

    def _spots(self, schedule: Schedule | None) -> list[Spot]:
        return self._slots[schedule.pk] if schedule else []

    @cached_property
    def _heard_nearby(self) -> dict[str, dict[int, int]]:
        """Each order's spots on the days of the weeks around this one."""
        approved, drafts = versions_between(self.channel, self.dates[0] - NEARBY, self.dates[-1] + NEARBY)
        numbers = {s.pk: on.toordinal() for on, s in (drafts | approved).items() if on not in self.dates}
        shares = Share.objects.filter(schedule__in=numbers, due__isnull=False, min_length__gt=0)
        heard: dict[str, dict[int, int]] = defaultdict(dict)
        rows = shares.values_list("schedule", F("airtime") / F("min_length"), *LINE_KEY)
        for schedule_id, spots, *line in rows:
            heard[self._names.get(tuple(line), "")][numbers[schedule_id]] = spots
        return heard


def _with(unsaved: Sequence[Asked], stored: Sequence[Asked]) -> list[Asked]:
    """A changed request keeps its place in the list, so that days which it leaves alone stay up to date."""
    changed = {asked[0].pk: [asked] for asked in unsaved if asked[0].pk}
    by_key = {pk: list(own) for pk, own in groupby(stored, key=lambda asked: asked[0].pk)} | changed
    # A new one goes first, so that it is the one that is tried if it overlaps another of its line.
    return [*(asked for asked in unsaved if not asked[0].pk), *chain(*by_key.values())]


def _the_more(draft: list[Spot], approved: list[Spot]) -> list[Spot]:
    """Either version may air, so each line counts with the one that gives it more."""
    more = Counter(spot.name for spot in approved) - Counter(spot.name for spot in draft)
    return [spot for spot in draft if spot.name not in more] + [s for s in approved if s.name in more]
