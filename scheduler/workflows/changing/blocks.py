"""Blocking out time: for a match, a holiday or a pledge drive."""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.intervals import intersect
from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Block, Schedule, User
from scheduler.workflows import change_log
from scheduler.workflows.changing.removing_slots import (
    Cut,
    Removal,
    carried_out,
    first_free_second,
    with_windows,
)
from scheduler.workflows.station.day_inputs import Blocking

LONGEST = timedelta(days=366)


def preview(block: Block) -> Removal:
    """What an unsaved block would remove. A slot that it touches at all goes whole."""
    channel = block.channel
    channel.refuse_if_archived()
    if block.closes <= block.opens:
        raise Refused("The block must end after it starts.")
    if block.closes - block.opens > LONGEST:
        raise Refused(f"A block can last at most {LONGEST.days} days. Check the dates.")
    if is_over(block):
        raise Refused(f"{block} has passed, and what has aired cannot change.")

    days = {"date__range": (max(block.first_day, channel.clock.today()) - ONE_DAY, block.last_day)}
    cuts = [_cut(approved, block) for approved in channel.schedules.approved().filter(**days)]
    pins = [
        pin
        for pin in channel.pins.filter(**days).select_related("advertiser")
        if pin.start > (day := channel.clock.day(pin.date)).seconds_gone()
        and intersect([(pin.start, pin.end)], block.parts_in(day))
    ]
    return Removal([cut for cut in cuts if not cut.is_empty], pins)


@transaction.atomic
def add(block: Block, by: User | None = None) -> Removal:
    block.channel = block.channel.lock()
    removal = preview(block)
    if _same_as(block).exists():
        return Removal([], [])  # it was asked for twice
    with carried_out(removal, f"The station blocked out {block}.", by):
        block.save()
    change_log.note(f"Blocked out {block}. Slots removed: {removal.slot_count}.", block.channel)
    return removal


@transaction.atomic
def remove(block: Block) -> None:
    """The time is on offer again. Approved days stay as they are until they are planned again."""
    block.channel.lock().refuse_if_archived()
    if Block.objects.filter(pk=block.pk).delete()[0]:
        change_log.note(f"Removed the block of {block}.", block.channel, overtakes=True)


def find(block: Block) -> Block:
    """The stored block with this one's start and end."""
    if stored := _same_as(block).first():
        return stored
    coming = "; ".join(str(other) for other in block.channel.blocks.all() if not is_over(other))
    raise Refused(f"{block.channel} has no block of {block}. Its coming blocks are: {coming or 'none'}.")


def _same_as(block: Block) -> QuerySet[Block]:
    return block.channel.blocks.filter(
        first_day=block.first_day, start=block.start, last_day=block.last_day, end=block.end
    )


def is_over(block: Block) -> bool:
    clock = block.channel.clock
    day = clock.day(clock.today())
    ends_today = max((end for _, end in block.parts_in(day)), default=0)
    return clock.first_instant(block.closes) <= timezone.now() and ends_today <= day.seconds_gone()


def _cut(approved: Schedule, block: Block) -> Cut:
    since = first_free_second(approved)
    blocked = intersect(block.parts_in(approved.day), [(since, max(since, approved.day.length))])
    if not blocked:
        return Cut(approved, [], approved.problem, approved.uncut)
    blocking = Blocking(approved.breaks if approved.has_breaks else None, blocked)

    def left_of(entry: dict[str, list[list[int]]]) -> list[tuple[int, int]]:
        return blocking.windows([(start, end) for start, end in entry["windows"]])

    breaks = {} if blocking.breaks is None else {"breaks": [list(span) for span in blocking.breaks]}
    return Cut(
        approved,
        [s for s in approved.slots.select_related("advertiser") if intersect([(s.start, s.end)], blocked)],
        approved.problem | breaks | {"advertisers": with_windows(approved.entries, left_of)},
        with_windows(approved.uncut, left_of),
    )
