"""Asking for days to be planned."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import Max

from scheduler.errors import Refused
from scheduler.models import Channel, Method, Schedule, User
from scheduler.models.schedules import UNDER_WAY
from scheduler.workflows.runs import wake

MOST_DAYS = 62


@transaction.atomic
def queue(
    channel: Channel,
    dates: Sequence[date],
    method: str = Method.BEST,
    by: User | None = None,
    wake_workers: bool = True,
) -> list[Schedule]:
    """Queue a run for each day. Asking again for one that is still under way returns that one."""
    channel = channel.lock()
    if channel.archived:
        raise Refused(f"{channel} is archived.")
    if not 1 <= len(dates) <= MOST_DAYS:
        raise Refused(f"Plan between 1 and {MOST_DAYS} days at a time.")
    under_way = channel.schedules.having(UNDER_WAY).filter(method=method)
    runs = [under_way.filter(date=on).first() or new_version(channel, on, method, by) for on in dates]
    if wake_workers:
        transaction.on_commit(partial(wake, [run.pk for run in runs]))
    return runs


def new_version(channel: Channel, on: date, method: str, by: User | None) -> Schedule:
    """The next numbered version of a day. The caller holds the channel's lock."""
    latest = channel.schedules.filter(date=on).aggregate(latest=Max("version", default=0))["latest"]
    return channel.schedules.create(
        date=on,
        version=latest + 1,
        method=method,
        created_by=by,
        time_zone=channel.time_zone,
        day_start=channel.day_start,
    )
