"""Setting up channels and their breaks."""

from collections.abc import Iterable

from django.db import IntegrityError, transaction

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.breaks import describe_break
from scheduler.formats.spelling import LONG_LENGTH, looks_misread, write_length, write_time
from scheduler.models import Break, Channel
from scheduler.workflows import trail
from scheduler.workflows.changes import Changes
from scheduler.workflows.hourly_limit import check_hourly_limit
from scheduler.workflows.publishing import republish

_SETTINGS = {
    "name": "name",
    "slug": "short name",
    "time_zone": "time zone",
    "day_start": "start of the day",
    "hourly_limit": "minutes per hour",
    "closing_time": "closing time",
    "closing_days": "days ahead",
    "archived": "archived",
}


@transaction.atomic
def save_channel(channel: Channel) -> None:
    if not channel.pk:
        _store(channel)
        trail.note(f"Added the channel {channel}.", channel)
        return
    before = channel.lock()
    ahead = {"date__gte": before.clock.today()}
    if channel.clock != before.clock and (
        before.schedules.approved().filter(**ahead) or before.pins.filter(**ahead)
    ):
        # Its days would shift under their slots, and neighbouring days could overlap.
        raise Refused(
            "The time zone and the day's start cannot change while approved days or pins lie ahead."
        )
    channel.feed_token, channel.open_from = before.feed_token, before.open_from
    _store(channel)
    check_hourly_limit(channel)
    trail.note_settings("the channel", before, channel, _SETTINGS, channel)
    if channel.name != before.name:
        republish(channel.schedules.all())


def _store(channel: Channel) -> None:
    try:
        channel.save()
    except IntegrityError as error:  # taken since the form was checked, as when it is sent twice
        raise Refused("Another channel has this short name.") from error


@transaction.atomic
def save_breaks(channel: Channel, breaks: Iterable[Break]) -> Changes:
    """Add breaks. One with the same days and start as a stored one gives that its length."""
    channel = channel.lock()
    stored = {(old.days, old.date, old.start): old for old in channel.breaks.all()}
    changes, added, changed = Changes(), [], []
    for new in breaks:
        old = stored.get((new.days, new.date, new.start))
        if old is None:
            new.channel = channel
            added.append(new)
            changes.added.append(describe_break(new))
        elif old.length != new.length:
            changes.changed.append(f"{describe_break(new)} (was {write_length(old.length)})")
            old.length = new.length
            changed.append(old)
        else:
            changes.unchanged += 1
            continue
        if looks_misread(new.length):
            changes.warnings.append(f"{describe_break(new)}: {LONG_LENGTH}")
    changes.warnings += _small_hours(channel, added, [*stored.values(), *added])
    Break.objects.bulk_create(added)
    Break.objects.bulk_update(changed, ["length"], batch_size=500)
    check_hourly_limit(channel)
    trail.note_batch("Breaks", changes, channel)
    return changes


def _small_hours(channel: Channel, added: list[Break], breaks: list[Break]) -> list[str]:
    """Warn where a dated break before the day's start is all that replaces the day before's pattern."""
    if all(other.date for other in breaks):
        return []
    filled = {other.date for other in breaks if other.start >= channel.day_start}
    emptied = {new.date - ONE_DAY for new in added if new.date and new.start < channel.day_start} - filled
    return [
        f"Dated breaks before {write_time(channel.day_start)} on {on + ONE_DAY} belong to the "
        f"broadcast day of {on}, and replace all of its weekly breaks."
        for on in sorted(emptied)
    ]


@transaction.atomic
def remove_breaks(channel: Channel, break_ids: Iterable[int]) -> int:
    """Approved schedules lose nothing by this: each keeps its own copy of the day's breaks."""
    chosen = channel.lock().breaks.filter(pk__in=break_ids)
    trail.note_batch("Breaks", Changes(removed=[describe_break(old) for old in chosen]), channel)
    return chosen.delete()[0]
