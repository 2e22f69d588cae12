"""A channel's week as it stands: which days are settled, which are open, and what each already holds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from scheduler.clock import dates_from, monday_of
from scheduler.models import Advertiser, Channel, Party, Schedule, Slot
from scheduler.models.schedules import SLOT_ROW
from scheduler.workflows.planning.out_of_date import is_current
from scheduler.workflows.planning.problems import last_settled_second
from scheduler.workflows.sales.orders import by_day, orders_in
from scheduler.workflows.sales.placed import versions
from scheduler.workflows.station.day_inputs import Asked, DayInputs, asked_of, inputs_for


class Spot(NamedTuple):
    party: Party
    start: int
    end: int


@dataclass
class DayState:
    inputs: DayInputs
    open_from: int | None = None
    """The second from which it can take more spots, if it can."""
    fixed: list[Spot] = field(default_factory=list)
    """These count towards their orders, whatever is planned."""
    pins: list[Spot] = field(default_factory=list)
    """Those of them that are pinned."""
    previous: list[Spot] = field(default_factory=list)
    """These had best stay on this day."""
    was_approved: bool = False


class Week:
    """`unsaved` are tried out as if they had been saved."""

    def __init__(self, channel: Channel, on: date, unsaved: Sequence[Asked] = ()) -> None:
        self.dates, self._today = dates_from(monday := monday_of(on), 7), channel.clock.today()
        asked = _with(unsaved, asked_of(channel, self.dates))
        self.inputs = inputs_for(channel, self.dates, asked)
        self.orders = orders_in(channel, monday, asked)
        self.order_on = by_day(self.orders)
        self._approved, self._drafts = versions(channel, self.dates)

        # Slots of a campaign that has no request left belong to nobody, but still take up time.
        parties = {(request.advertiser_id, request.campaign): request.party for request, _ in asked}
        slots = Slot.objects.filter(schedule__in=[*self._approved.values(), *self._drafts.values()])
        self._slots: dict[int, list[Spot]] = defaultdict(list)
        self._pins: dict[date, list[Spot]] = defaultdict(list)
        for found, rows in (
            (self._slots, slots.values_list("schedule", *SLOT_ROW)),
            (self._pins, channel.pins.filter(date__in=self.dates).values_list("date", *SLOT_ROW)),
        ):
            for key, advertiser_id, campaign, start, end in rows:
                found[key].append(Spot(parties.get((advertiser_id, campaign), _NOBODY), start, end))

    def states(
        self, first: date, again: Collection[date], replacing: Callable[[Schedule], bool]
    ) -> dict[date, DayState]:
        """The days `again` are about to be planned. Others that began before `first` take nothing more.

        `replacing` says of a draft whether it can be taken to replace its day's approved version.
        """
        return {
            on: self._anew(on) if on in again else self._as_it_is(on, first, replacing) for on in self.dates
        }

    def states_if_planned_again(self, only_out_of_date: bool = False) -> dict[date, DayState]:
        """As if every day that is not over were planned again, or each that has no current version."""

        def stands(on: date) -> bool:
            return any(
                is_current(days[on], self.inputs[on]) for days in (self._drafts, self._approved) if on in days
            )

        again = [on for on in self.dates if on >= self._today and not (only_out_of_date and stands(on))]
        return self.states(self._today, again, replacing=lambda _: True)

    def _anew(self, on: date) -> DayState:
        approved = self._approved.get(on)
        before = self._spots(approved or self._drafts.get(on))
        settled = last_settled_second(approved, [(s.start, s.end) for s in before]) if approved else 0
        aired = [spot for spot in before if spot.start < settled]
        pins = [pin for pin in self._pins[on] if pin.start >= settled]
        previous = [spot for spot in before if spot.start >= settled and spot not in pins]
        # A day that is under way, but was never approved, can air nothing in the hours that have gone.
        day = self.inputs[on].day
        gone = 0 if approved or day.seconds_gone() >= day.length else max(0, day.seconds_gone())
        return DayState(
            self.inputs[on], settled or gone, aired + pins, pins, previous, was_approved=bool(approved)
        )

    def _as_it_is(self, on: date, first: date, replacing: Callable[[Schedule], bool]) -> DayState:
        inputs, approved, draft = self.inputs[on], self._approved.get(on), self._drafts.get(on)
        has_begun = inputs.day.seconds_gone() > 0
        if draft and is_current(draft, inputs):
            rival = None if replacing(draft) else approved
            return DayState(inputs, fixed=_the_more(self._spots(draft), self._spots(rival)))
        if approved:
            # An out-of-date day will be planned again, but until then its spots stand.
            is_open = not (has_begun or is_current(approved, inputs))
            return DayState(inputs, 0 if is_open else None, self._spots(approved))
        return DayState(inputs) if has_begun and on < first else self._anew(on)

    def _spots(self, schedule: Schedule | None) -> list[Spot]:
        return self._slots[schedule.pk] if schedule else []


_NOBODY = Party(Advertiser(), "", "")


def _with(unsaved: Sequence[Asked], stored: Sequence[Asked]) -> list[Asked]:
    """A changed request keeps its place in the list, so that days which it leaves alone stay up to date."""
    changed = {asked[0].pk: asked for asked in unsaved if asked[0].pk}
    kept = [changed.pop(asked[0].pk, asked) for asked in stored]
    # A new one goes first, so that it is the one that is tried if it overlaps another of its campaign.
    return [*(asked for asked in unsaved if not asked[0].pk), *kept, *changed.values()]


def _the_more(draft: list[Spot], approved: list[Spot]) -> list[Spot]:
    """Either version may air, so each campaign counts with the one that gives it more."""
    more = Counter(spot.party for spot in approved) - Counter(spot.party for spot in draft)
    return [spot for spot in draft if spot.party not in more] + [s for s in approved if s.party in more]
