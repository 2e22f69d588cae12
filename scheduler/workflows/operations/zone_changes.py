"""Keeping the days ahead at their clock times when time-zone rules change.

Slots are stored as seconds from their day's start. If new rules only move that start, the seconds
hold and the feeds must follow. If they add or cancel a change of the clocks, the seconds move too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.intervals import Interval, merge, total
from scheduler.clock import ONE_DAY
from scheduler.clock_times import Timing
from scheduler.formats.writing.ical import Content
from scheduler.models import Channel, Notice, Party, Pin, Schedule, Slot, Status
from scheduler.workflows import change_log
from scheduler.workflows.advertising.rotation import Library, assign
from scheduler.workflows.ledger.make_goods import name_make_goods
from scheduler.workflows.planning.drafts import slot_row, write_slots
from scheduler.workflows.publishing import calendars
from scheduler.workflows.station.day_fingerprint import Basis
from scheduler.workflows.station.day_inputs import DayInputs, inputs_on

Lengths = dict[Party, int]


def follow_zone_rules() -> None:
    """Bring every day that has not ended into line with this process's rules. Usually one query."""
    now = timezone.now()
    planned = Schedule.objects.filter(date__gte=now.date() - 2 * ONE_DAY).exclude(fingerprint="")
    behind = {(s.channel_id, s.date) for s in planned.for_lists() if s.day.end > now and not _is_current(s)}
    for channel_id, on in sorted(behind):
        _follow_day(Channel.objects.get(pk=channel_id), on)


def _is_current(schedule: Schedule) -> bool:
    return bool(schedule.timing == Timing.of(schedule.day).to_dict())


@dataclass(frozen=True)
class _Move:
    """From the rules that a schedule was stored under to today's."""

    old: Timing
    new: Timing

    @property
    def moves_seconds(self) -> bool:
        return self.old.stretches != self.new.stretches

    def spans(self, spans: Iterable[Sequence[int]]) -> list[Interval]:
        return [part for start, end in spans for part in self.old.carry((start, end), self.new)]

    def slots(self, spans: Iterable[Sequence[int]], least: int) -> list[Interval]:
        """A slot that a change of the clocks now cuts keeps the parts that are long enough to air."""
        return [
            part
            for span in spans
            for part in self.spans([span])
            if total([part]) >= min(least, span[1] - span[0])
        ]

    def event(self, content: Content) -> Interval | None:
        assert self.old.start is not None  # a day that has events has a known end
        assert self.new.start is not None
        parts = self.spans([(content["start"] - self.old.start, content["end"] - self.old.start)])
        return (self.new.start + parts[0][0], self.new.start + parts[-1][1]) if parts else None


@transaction.atomic
def _follow_day(channel: Channel, on: date) -> None:
    """Move all versions of a day and its pins together. Another process may have done it already."""
    channel = channel.lock()
    versions = list(channel.schedules.filter(date=on).exclude(fingerprint="").order_by("-version"))
    moves = {version: _move_of(version) for version in versions if not _is_current(version)}
    news = []
    for schedule, move in moves.items():
        least = _least_lengths(schedule)
        if move.moves_seconds and schedule == versions[0]:
            news += _move_pins(channel.pins.filter(date=on), move, least)
        if move.old != move.new:
            news += _follow_schedule(schedule, move, least)
        schedule.timing = move.new.to_dict()
        schedule.save(update_fields=["timing", "problem", "uncut", "fingerprint"])
    if news:
        change_log.note(
            "\n".join([f"The time-zone rules for {on} have changed.", *news[: change_log.MOST_LINES]]),
            channel,
        )


def _move_of(schedule: Schedule) -> _Move:
    if schedule.timing:
        return _Move(Timing.from_dict(schedule.timing), Timing.of(schedule.day))
    ends = calendars.published(schedule).values_list("ends_at", flat=True)
    end = ends.first() if schedule.status == Status.APPROVED else None
    old = Timing.inferred(schedule.day, schedule.problem["length"], int(end.timestamp()) if end else None)
    return _Move(old, Timing.of(schedule.day))


def _least_lengths(schedule: Schedule) -> Lengths:
    return defaultdict(int, {s.party: s.min_length for s in schedule.shares.select_related("advertiser")})


def _follow_schedule(schedule: Schedule, move: _Move, least: Lengths) -> list[str]:
    """Returns the text for the Changes page, which is empty unless the schedule is approved."""
    cut = []
    if move.moves_seconds:
        cut = _move_slots(schedule, move, least)
        _move_notices(schedule, move)
        schedule.problem = _moved_problem(schedule.problem, move)
        schedule.uncut = [_moved_entry(entry, move) for entry in schedule.uncut]
    if move.moves_seconds and not cut and schedule.status in (Status.DRAFT, Status.APPROVED):
        inputs = inputs_on(schedule.channel, schedule.date)
        if _only_rules_changed(schedule, move, inputs):
            schedule.fingerprint = inputs.fingerprint
    if schedule.status != Status.APPROVED or not calendars.published(schedule).exists():
        return []
    calendars.publish(schedule, move.event)
    news = ["Its approved slots keep their clock times, and the calendar feeds have been updated."]
    if cut:
        news.append(
            f"Some of the time booked for {', '.join(cut)} no longer exists under the new rules. "
            "Plan the day again."
        )
    return news


def _move_slots(schedule: Schedule, move: _Move, least: Lengths) -> list[str]:
    """Returns the advertisers that lose airtime, to an hour that no longer exists."""
    moved, airtime = set(), Counter[Party]()
    for slot in schedule.slots.select_related("advertiser"):
        parts = _parts(slot, move, least)
        moved |= {slot_row(slot.party, part) for part in parts}
        airtime[slot.party] += total(parts)
    write_slots(schedule, moved)
    if schedule.status == Status.APPROVED:
        assign(
            schedule, schedule.slots.filter(rotation=None, start__gt=schedule.day.seconds_gone()), Library()
        )
        name_make_goods(schedule.channel, schedule.date)
    cut = []
    for share in schedule.shares.select_related("advertiser").order_by("name"):
        if share.airtime != airtime[share.party]:
            share.airtime = airtime[share.party]
            share.save(update_fields=["airtime"])
            cut.append(str(share.party))
    return cut


def _parts(slot: Slot | Pin, move: _Move, least: Lengths) -> list[Interval]:
    return move.slots([(slot.start, slot.end)], least[slot.party])


def _move_pins(pins: QuerySet[Pin], move: _Move, least: Lengths) -> list[str]:
    moved = [(pin, _parts(pin, move, least)) for pin in pins.select_related("advertiser")]
    pins.delete()
    Pin.objects.bulk_create(
        (
            Pin(
                channel_id=pin.channel_id,
                date=pin.date,
                advertiser=pin.advertiser,
                campaign=pin.campaign,
                line=pin.line,
                start=start,
                end=end,
            )
            for pin, parts in moved
            for start, end in parts
        ),
        ignore_conflicts=True,
    )
    return [
        f"Unpinned a slot of {pin.advertiser}, whose time no longer exists."
        for pin, parts in moved
        if not parts
    ]


def _move_notices(schedule: Schedule, move: _Move) -> None:
    for notice in Notice.objects.filter(schedule=schedule):
        Notice.objects.filter(pk=notice.pk).update(
            gained=move.spans(notice.gained), lost=move.spans(notice.lost)
        )


def _moved_entry(entry: dict[str, Any], move: _Move) -> dict[str, Any]:
    slots = {
        key: move.slots(entry[key], entry["min_length"]) for key in ("pinned", "previous") if key in entry
    }
    return entry | slots | {"windows": merge(move.spans(entry["windows"]))}


def _moved_problem(problem: dict[str, Any], move: _Move) -> dict[str, Any]:
    entries = [_moved_entry(entry, move) for entry in problem["advertisers"]]
    breaks = {"breaks": merge(move.spans(problem["breaks"]))} if "breaks" in problem else {}
    return problem | breaks | {"length": move.new.length, "advertisers": entries}


def _only_rules_changed(schedule: Schedule, move: _Move, inputs: DayInputs) -> bool:
    """The inputs cannot be worked out under rules that are gone, so compare the time that both days have."""
    common = move.spans([(0, move.old.length)])
    return Basis.of(schedule).during(common) == inputs.basis.during(common)
