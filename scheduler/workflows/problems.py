"""The one bridge to the engine: a day's rows become a `Problem`, and a `Result` becomes a draft."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import allocation
from allocation import Problem, audit, rules
from allocation.intervals import Interval, intersect, merge, total
from allocation.rules import BrokenRule
from scheduler.clock import BroadcastDay
from scheduler.errors import Refused
from scheduler.models import Advertiser, Pin, Schedule, Share, Slot, Status
from scheduler.timing import Timing
from scheduler.workflows import turns
from scheduler.workflows.inputs import DayInputs, Wish, inputs_on

# On a day that is on air, whatever starts this soon is left alone: there must be time to approve.
LEAD_SECONDS = 600
_BATCH = 900  # within SQLite's limit on parameters

TOO_LATE = "The requested times had already aired when this day was planned again."
TWO_REQUESTS = (
    "Two requests with different lengths meet in this broadcast day, and only the one for its own date "
    "is planned. Give both the same length to be heard in the other's hours too."
)

Slots = Mapping[str, Sequence[Interval]]


@dataclass(frozen=True)
class Brief:
    """A day's problem, and what it takes to turn an answer back into rows."""

    inputs: DayInputs
    problem: Problem
    advertisers: Mapping[str, Advertiser]
    previous: Slots
    settled_until: int  # nothing before this second may change
    carried: Slots  # aired slots that today's requests no longer allow; they stand outside the problem


def build_brief(schedule: Schedule) -> Brief:
    channel = schedule.channel
    inputs = inputs_on(channel, schedule.date)
    if channel.hourly_limit and inputs.breaks is None:
        raise Refused(
            f"{channel} has an hourly limit but no breaks, so its whole day would be sold. Add breaks."
        )
    approved = channel.schedules.approved().filter(date=schedule.date).first()
    on_air = list(approved.slots.select_related("advertiser")) if approved else []
    advertisers = {slot.advertiser.name: slot.advertiser for slot in on_air}
    advertisers |= {wish.request.advertiser.name: wish.request.advertiser for wish in inputs.wishes}
    previous, owed = by_name(on_air), turns.owed(schedule, advertisers.values())

    entries = [_entry(wish, inputs.breaks is not None, previous, owed) for wish in inputs.wishes]
    problem = Problem(
        inputs.day.length, tuple(entries), None if inputs.breaks is None else tuple(inputs.breaks)
    )
    settled_until = last_settled_second(approved, on_air) if approved else 0
    aired = by_name(slot for slot in on_air if slot.start < settled_until)
    carried: Slots = {}
    if approved and settled_until:
        problem, carried = _keep_the_past(problem, approved, aired, settled_until)

    pins = channel.pins.filter(date=schedule.date, start__gte=settled_until).select_related("advertiser")
    fixed = {name: [] if name in carried else list(own) for name, own in aired.items()}
    for name, own in by_name(pins).items():
        fixed[name] = [*fixed.get(name, []), *own]
    return Brief(inputs, _pin(problem, fixed, inputs.day), advertisers, previous, settled_until, carried)


def bare_problem(inputs: DayInputs) -> Problem:
    """A day's requests alone, without pins or history: enough to work out guaranteed minimums."""
    entries = tuple(_entry(wish, inputs.breaks is not None, {}, defaultdict(int)) for wish in inputs.wishes)
    return Problem(inputs.day.length, entries, None if inputs.breaks is None else tuple(inputs.breaks))


def by_name(slots: Iterable[Slot | Pin]) -> dict[str, list[Interval]]:
    grouped = defaultdict(list)
    for slot in slots:
        grouped[slot.advertiser.name].append((slot.start, slot.end))
    return dict(grouped)


def broken_rules(broken: Iterable[BrokenRule], day: BroadcastDay) -> str:
    """Broken rules in words, with times on the channel's clock."""

    def when(span: Interval | None) -> str:
        return " to ".join(f"{day.local(second):%H:%M:%S}" for second in span or ())

    return " ".join(rule.describe(when(rule.interval)) for rule in broken)


def _broken_by(slots: Slots, problem: Problem) -> Iterator[BrokenRule]:
    """An audit would tell too, but its measures take far longer."""
    return rules.broken_rules(problem.advertisers, problem.offered, slots)


def _entry(wish: Wish, has_breaks: bool, previous: Slots, owed: Mapping[int, int]) -> allocation.Advertiser:
    request, advertiser = wish.request, wish.request.advertiser
    return allocation.Advertiser(
        name=advertiser.name,
        windows=tuple(wish.windows),
        min_length=request.min_length,
        whole_spots=request.whole_spots,
        max_per_break=request.max_per_break if has_breaks else None,
        max_total=request.max_total,
        weight=advertiser.weight,
        category=advertiser.category_key if has_breaks else None,
        previous=tuple(previous.get(advertiser.name, ())),
        owed=owed[advertiser.pk],
    )


def last_settled_second(approved: Schedule, on_air: Sequence[Slot]) -> int:
    """The end of what has aired or is about to, including any slot or break that has begun by then."""
    soon = min(approved.day.seconds_gone() + LEAD_SECONDS, approved.day.length)
    spans = [(slot.start, slot.end) for slot in on_air] + approved.problem.get("breaks", [])
    return int(max([0, soon, *(end for start, end in spans if start < soon)]))


def _keep_the_past(
    problem: Problem, approved: Schedule, aired: Slots, until: int
) -> tuple[Problem, dict[str, Sequence[Interval]]]:
    """Of the time before `until`, let each advertiser want only what it had."""
    ahead, breaks = [(until, problem.length)], problem.breaks
    if breaks is not None:
        # A day that began without breaks had one wherever a slot aired.
        earlier = Problem.from_dict(approved.problem).breaks
        past = merge(chain(*aired.values())) if earlier is None else intersect(earlier, [(0, until)])
        breaks = (*past, *intersect(breaks, ahead))

    def wanting(entry: allocation.Advertiser, had: Sequence[Interval]) -> allocation.Advertiser:
        return replace(entry, windows=(*had, *intersect(entry.windows, ahead)))

    trial = Problem(
        problem.length, tuple(wanting(a, aired.get(a.name, ())) for a in problem.advertisers), breaks
    )
    carried = {name: aired[name] for rule in _broken_by(aired, trial) for name in rule.advertisers}

    def without_its_past(entry: allocation.Advertiser) -> allocation.Advertiser:
        left = entry.max_total and entry.max_total - total(carried[entry.name])
        if left is not None and left < entry.min_length:
            return replace(entry, windows=())
        return replace(wanting(entry, ()), max_total=left)

    entries = tuple(without_its_past(a) if a.name in carried else a for a in trial.advertisers)
    return replace(trial, advertisers=entries), carried


def _pin(problem: Problem, fixed: Slots, day: BroadcastDay) -> Problem:
    """A pin lapses with its advertiser's request; any other that cannot hold stops the run."""
    fixed = {entry.name: own for entry in problem.advertisers if (own := fixed.get(entry.name))}
    if not fixed:
        return problem
    if faults := broken_rules(_broken_by(fixed, problem), day):
        raise Refused(f"The pinned slots cannot all be kept. {faults}")
    entries = tuple(replace(entry, pinned=tuple(fixed.get(entry.name, ()))) for entry in problem.advertisers)
    return replace(problem, advertisers=entries)


@dataclass(frozen=True)
class Answer:
    """Audited slots as the rows of a draft. Working these out is slow, and needs no lock."""

    brief: Brief
    findings: dict[str, Any]
    shares: list[Share]
    slots: set[tuple[int, int, int]]  # advertiser, start and end


def build_answer(brief: Brief, slots: Slots, findings: dict[str, Any]) -> Answer:
    aired = {name: [*brief.carried.get(name, ()), *slots.get(name, ())] for name in {*slots, *brief.carried}}
    return Answer(
        brief,
        {key: value for key, value in findings.items() if key != "slots"},
        list(_shares(brief, aired, findings)),
        {(brief.advertisers[name].pk, start, end) for name, own in aired.items() for start, end in own},
    )


def write_draft(schedule: Schedule, answer: Answer) -> None:
    """The caller holds the transaction, so a draft appears whole or not at all."""
    inputs = answer.brief.inputs
    clock = inputs.day.clock
    schedule.status, schedule.time_zone, schedule.day_start = Status.DRAFT, clock.zone, clock.day_start
    schedule.fingerprint, schedule.timing = inputs.fingerprint, Timing.of(inputs.day).to_dict()
    schedule.problem, schedule.audit = answer.brief.problem.to_dict(), answer.findings
    schedule.save()

    schedule.shares.all().delete()
    for share in answer.shares:
        share.schedule = schedule
    Share.objects.bulk_create(answer.shares)
    write_slots(schedule, answer.slots)


def write_slots(schedule: Schedule, slots: set[tuple[int, int, int]]) -> None:
    """Give a schedule these slots. Only the rows that differ are written, as few do after an edit."""
    stored = {row[1:]: row[0] for row in schedule.slots.values_list("pk", "advertiser_id", "start", "end")}
    gone = [pk for slot, pk in stored.items() if slot not in slots]
    for first in range(0, len(gone), _BATCH):
        Slot.objects.filter(pk__in=gone[first : first + _BATCH]).delete()
    Slot.objects.bulk_create(
        Slot(schedule_id=schedule.pk, advertiser_id=advertiser_id, start=start, end=end)
        for advertiser_id, start, end in sorted(slots - stored.keys())
    )


def _shares(brief: Brief, slots: Slots, findings: dict[str, Any]) -> Iterator[Share]:
    """Judged on the whole day as it was asked for, which the problem of a day on air no longer is."""
    asked = bare_problem(brief.inputs)
    whole = audit(asked, {entry.name: slots.get(entry.name, ()) for entry in asked.advertisers})
    shortfalls = turns.shortfalls(asked, slots, whole)
    partial = {wish.request.advertiser.name for wish in brief.inputs.wishes if wish.partial}
    for name in sorted({*whole.advertisers, *slots}):
        airtime, standing = total(slots.get(name, ())), whole.advertisers.get(name)
        found = findings["advertisers"].get(name, {})
        reason = found["reason"]["text"] if found.get("reason") else ""
        if brief.settled_until and not found.get("usable"):
            cause = standing.reason if standing and not airtime else None
            reason = "" if cause is None else TOO_LATE if cause.code == "not_placed" else cause.text
        yield Share(
            advertiser=brief.advertisers[name],
            name=name,
            usable=max(airtime, standing.usable if standing else 0),
            minimum=found.get("floor", 0),
            airtime=airtime,
            shortfall=shortfalls.get(name, 0),
            reason=f"{reason} {TWO_REQUESTS}".strip() if name in partial else reason,
        )
