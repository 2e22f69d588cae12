"""Asking for days to be planned: by hand, or as their requests close."""

import uuid
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Max

from scheduler.clock import LATEST, ONE_DAY, dates_from
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Channel, Effort, Method, Schedule, Share, Slot, Status, User
from scheduler.models.schedules import UNDECIDED, UNDER_WAY, ScheduleQuerySet
from scheduler.workflows import change_log
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.planning.runs import wake_batches
from scheduler.workflows.station.day_inputs import inputs_for

MOST_DAYS = 62
MOST_QUEUED = 200  # for each channel

_COPIED = (
    *("method", "effort", "seed", "time_zone", "day_start", "timing", "fingerprint", "tried_with"),
    *("problem", "uncut", "audit", "edits", "undone", "undo_steps", "copy_of"),
)


@transaction.atomic
def queue(
    channel: Channel,
    dates: Sequence[date],
    method: str = Method.BEST,
    effort: str = Effort.NORMAL,
    by: User | None = None,
    wake_workers: bool = True,
) -> list[Schedule]:
    """Queue the days, to run in order. Asking again for one that is still under way returns that one."""
    channel = channel.lock()
    channel.refuse_if_archived()
    if not 1 <= len(dates) <= MOST_DAYS:
        raise Refused(f"Plan between 1 and {MOST_DAYS} days at a time.")
    if dates[-1] > LATEST:
        raise Refused(f"The last day that can be planned is {dated(LATEST)}.")
    under_way = channel.schedules.having(UNDER_WAY).filter(method=method, effort=effort)
    joined = {run.date: run for run in under_way.filter(date__in=dates)}
    runs = [joined.get(on) or new_version(channel, on, by, method=method, effort=effort) for on in dates]
    if channel.schedules.having(UNDER_WAY).count() > MOST_QUEUED:
        raise Refused(
            f"{channel} can have at most {MOST_QUEUED} days waiting to be planned. "
            "Wait for some to finish, or cancel them."
        )
    if len(joined) < len(runs):
        span = dated(dates[0]) if len(dates) == 1 else f"{dated(dates[0])} to {dated(dates[-1])}"
        change_log.note(f"Asked for {span} to be planned: {Method(method).label}.", channel)
    batch = uuid.uuid4()
    if len(runs) > 1 or not wake_workers:
        channel.schedules.filter(pk__in=[run.pk for run in runs]).update(batch=batch)
    if wake_workers:
        wake_batches([batch, *(run.batch for run in runs)])  # and any batch that has lost a day to this one
    return runs


@transaction.atomic
def queue_once(channel: Channel, on: date, method: str, effort: str, by: User) -> Schedule:
    """Queue a day, unless its newest version was planned in this way and is not out of date."""
    channel = channel.lock()
    newest = channel.schedules.having([*UNDECIDED, Status.APPROVED]).filter(date=on).first()
    is_alike = newest and (newest.method, newest.effort) == (method, effort)
    if newest and is_alike and (newest.under_way or not out_of_date.why(newest)):
        return newest
    return queue(channel, [on], method, effort, by)[0]


@transaction.atomic
def cancel(channel: Channel, schedule_ids: Sequence[int]) -> int:
    """Stop those of some runs that are still under way. A worker notices within a second."""
    under_way = channel.lock().schedules.having(UNDER_WAY).filter(pk__in=schedule_ids)
    if count := drop(under_way, "Planning was cancelled."):
        change_log.note(f"Cancelled the planning of {count} of the days under way.", channel)
    return count


def drop(schedules: ScheduleQuerySet, note: str) -> int:
    """Discard schedules, and start the days that waited for them. The caller holds the channel's lock."""
    batches = list(schedules.having(UNDER_WAY).values_list("batch", flat=True))
    dropped = schedules.update(status=Status.DISCARDED, note=note)
    wake_batches(batches)
    return dropped


def new_version(channel: Channel, on: date, by: User | None, **fields: object) -> Schedule:
    """The next numbered version of a day. The caller holds the channel's lock."""
    latest = channel.schedules.filter(date=on).aggregate(latest=Max("version", default=0))["latest"]
    return channel.schedules.create(
        date=on,
        version=latest + 1,
        created_by=by,
        seed=on.toordinal(),  # so that like days do not sound alike
        time_zone=channel.time_zone,
        day_start=channel.day_start,
        **fields,
    )


def draft_like(
    old: Schedule, by: User | None, slots: Sequence[Slot], shares: Sequence[Share], **changes: object
) -> Schedule:
    """A new draft, copied from a stored version and these rows. The caller holds the channel's lock."""
    new = new_version(old.channel, old.date, by, status=Status.DRAFT)
    for name, value in ({name: getattr(old, name) for name in _COPIED} | changes).items():
        setattr(new, name, value)
    new.save()
    rows: list[Slot | Share] = [*slots, *shares]
    for row in rows:
        row.pk, row.schedule = None, new
    Slot.objects.bulk_create(slots)
    Share.objects.bulk_create(shares)
    return new


def plan_closed_days() -> None:
    """Nobody has to ask for this, but approval stays with a person."""
    for channel in Channel.objects.filter(archived=False).exclude(closing_time=None):
        if channel.open_from != channel.first_open_day():
            _queue_closed_days(channel)


@transaction.atomic
def _queue_closed_days(channel: Channel) -> None:
    channel = channel.lock()
    if (first_open := channel.first_open_day()) is None:
        return
    closed_from = channel.open_from or first_open - ONE_DAY * channel.closing_days
    first = max(channel.clock.today() + ONE_DAY, closed_from)
    if dates := dates_from(first, (first_open - first).days):
        inputs = inputs_for(channel, dates)
        planned = channel.schedules.for_lists().having([Status.DRAFT, Status.APPROVED]).filter(date__in=dates)
        current = {day.date for day in planned if inputs[day.date].is_basis_of(day)}
        if due := [on for on in dates if on not in current and inputs[on].requests]:
            queue(channel, due)
    channel.open_from = first_open
    channel.save(update_fields=["open_from"])
