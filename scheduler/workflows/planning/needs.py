"""What needs planning on a channel, however far ahead. Today and the periodic jobs both ask here.

A day needs it if its own breaks, requests or rules have changed, if the ledger wants more or fewer spots from
it, or if it lies within the days that the channel plans ahead. Each version stores what it was `tried_with`,
so that nothing is tried twice in the same circumstances.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from scheduler.clock import LATEST, ONE_DAY, dates_from, monday_of
from scheduler.models import Channel, Schedule, Status
from scheduler.models.schedules import SLOT_ROW
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.planning.out_of_date import OutOfDate
from scheduler.workflows.planning.week import days_to_replan
from scheduler.workflows.planning.week.open_days import Week
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for

DAYS = 7
LAST_CALL = timedelta(hours=3)
"""A day is about to begin from so long before."""


@dataclass(eq=False)
class ComingDay:
    inputs: DayInputs
    circumstances: str
    approved: Schedule | None = None
    draft: Schedule | None = None
    """The newest, if it could be approved now."""
    newest: Schedule | None = None
    """Whatever has become of it, unless it is older than the approval."""
    change: OutOfDate | None = None
    """What has overtaken the approved version."""
    has_lapsed: bool = False
    """Whether a break has aired otherwise than its newest draft says."""
    is_wanted: bool = False
    """Whether it should be planned, or planned again."""
    is_for_the_ledger: bool = False
    takes_debts: bool = False
    """Whether a request that is owed spots asks for it."""

    @property
    def date(self) -> date:
        return self.inputs.day.date

    @property
    def standing(self) -> Schedule | None:
        return self.draft or self.approved

    @property
    def live(self) -> Schedule | None:
        return self.newest if self.newest and self.newest.status != Status.DISCARDED else None

    @property
    def is_under_way(self) -> bool:
        return bool(self.newest and self.newest.under_way)

    @property
    def was_tried(self) -> bool:
        return bool(self.newest and self.newest.tried_with == self.circumstances and not self.has_lapsed)

    @property
    def failure(self) -> Schedule | None:
        """A run that would only fail again."""
        has_failed = self.newest and self.newest.status == Status.FAILED
        return self.newest if has_failed and self.was_tried and not self.draft else None

    @property
    def is_last_call(self) -> bool:
        return not self.approved and _is_about_to_begin(self.inputs)


@dataclass
class Needs:
    days: list[ComingDay] = field(default_factory=list)
    """The next seven, and every later one that has a version or is planned ahead."""
    short: list[Tally] = field(default_factory=list)
    """The promises that no planning would help."""

    @property
    def to_plan(self) -> list[ComingDay]:
        return [day for day in self.days if day.is_wanted and not day.is_under_way and not day.failure]

    @property
    def for_make_goods(self) -> list[date]:
        """Any plan makes spots good, so this only spares the operator choosing among the next days."""
        days = [
            day for day in self.days[:DAYS] if day.takes_debts and not day.failure and not day.is_under_way
        ]
        helping = [day.date for day in days if day.is_wanted or not day.standing]
        return sorted({*helping, *(day.date for day in self.to_plan)}) if helping else []

    @property
    def failed(self) -> list[ComingDay]:
        return [
            day
            for day in self.days
            if day.failure and not day.is_under_way and (day.is_wanted or not day.approved)
        ]

    @property
    def under_way(self) -> list[ComingDay]:
        return [day for day in self.days if day.is_under_way]

    @property
    def drafts(self) -> list[Schedule]:
        return [day.draft for day in self.days if day.draft and not day.is_wanted and not day.is_under_way]


def _is_about_to_begin(inputs: DayInputs) -> bool:
    return -inputs.day.seconds_gone() <= LAST_CALL.total_seconds()


def circumstances(
    channel: Channel, inputs: DayInputs, demands: str, pins: Sequence[object] | None = None
) -> str:
    """All that decides how planning a day comes out, fairness over earlier days aside."""
    if pins is None:
        pins = list(channel.pins.filter(date=inputs.day.date).values_list(*SLOT_ROW))
    facts = inputs.fingerprint, demands, sorted(map(repr, pins)), channel.hourly_limit
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def find(channel: Channel) -> Needs:
    today, versions, pins = channel.clock.today(), defaultdict(list), defaultdict(list)
    for version in channel.schedules.for_lists().filter(date__gte=today):
        versions[version.date].append(version)
    for on, *pin in channel.pins.filter(date__gte=today).values_list("date", *SLOT_ROW):
        pins[on].append(tuple(pin))
    ahead = dates_from(today, channel.plan_ahead or 0)
    dates = sorted({on for on in (*dates_from(today, DAYS), *ahead, *versions) if on <= LATEST})
    needs = Needs()
    for week, inputs in _weeks(channel, dates):
        demands = days_to_replan.demands(week)
        days = [ComingDay(own, circumstances(channel, own, demands, pins[own.day.date])) for own in inputs]
        for day in days:
            _judge(day, versions[day.date], bool(pins[day.date]))
            is_ahead = day.date in ahead or bool(ahead and day.is_last_call)
            if is_ahead and not day.standing and (day.inputs.needs_a_plan or channel.auto_approve):
                day.is_wanted = True
            day.takes_debts = bool(week and any(t.debts and day.date in t.days for t in week.tallies))
        if week and (week.dates[0] <= today or any(day.standing or day.is_wanted for day in days)):
            needs.short += _ask_the_ledger(week, days)
        needs.days += days
    return needs


def _weeks(channel: Channel, dates: Sequence[date]) -> Iterator[tuple[Week | None, list[DayInputs]]]:
    """Only a channel that has numbers of spots needs its weeks worked out."""
    if not _has_numbers(channel):
        yield None, list(inputs_for(channel, dates).values())
        return
    for monday in sorted(set(map(monday_of, dates))):
        week = Week(channel, monday)
        yield week, [inputs for on, inputs in week.inputs.items() if on in dates]


def _has_numbers(channel: Channel) -> bool:
    return (
        channel.requests.active()
        .numbered()
        .filter(last_day__gte=channel.clock.today() - 8 * ONE_DAY)
        .exists()
    )


def _judge(day: ComingDay, versions: Sequence[Schedule], has_pins: bool) -> None:
    """`versions` are the day's, the newest first."""
    day.approved = next((version for version in versions if version.status == Status.APPROVED), None)
    under_way = next((version for version in versions if version.under_way), None)
    later = [
        v
        for v in versions
        if not day.approved or v.version >= day.approved.version or v.status == Status.DRAFT
    ]
    day.newest = under_way or next((v for v in later if v.status != Status.SUPERSEDED), None)
    draft = next((version for version in versions if version.status == Status.DRAFT), None)
    if draft and day.inputs.is_basis_of(draft):
        is_plain = not has_pins and day.inputs.day.seconds_gone() < 0
        day.draft = draft if is_plain or not out_of_date.why(draft, day.inputs) else None
        day.has_lapsed = not day.draft and draft == day.newest and out_of_date.changes_what_aired(draft)
    if day.approved and not day.inputs.is_basis_of(day.approved):
        day.change = out_of_date.find(Schedule.objects.defer("audit").get(pk=day.approved.pk), day.inputs)
    day.is_wanted = not day.draft and bool(
        day.change or (draft and not day.approved and day.inputs.needs_a_plan)
    )


def _ask_the_ledger(week: Week, days: Sequence[ComingDay]) -> list[Tally]:
    """Mark the days that it wants planned again, and return the promises that this would not help."""
    stale = {day.date for day in days if day.is_wanted or day.is_under_way}
    untried = {d.date for d in days if d.standing and d.standing.tried_with != d.circumstances} - stale
    edited = {day.date for day in days if day.standing and day.standing.changes_by_hand}
    found = days_to_replan.wanted(week, stale, untried, edited)
    for day in days:
        if day.date in found.days:
            day.is_wanted = day.is_for_the_ledger = True
    is_settled = not any(day.is_under_way or (day.is_wanted and not day.failure) for day in days)
    return found.short if is_settled else []
