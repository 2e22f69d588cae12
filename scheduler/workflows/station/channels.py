"""Setting up channels."""

from functools import partial

from django.db import IntegrityError, transaction

from scheduler.errors import Refused
from scheduler.models import Channel
from scheduler.workflows import change_log
from scheduler.workflows.publishing.calendars import republish
from scheduler.workflows.saving import batches
from scheduler.workflows.saving.batches import Batch, Snapshot
from scheduler.workflows.saving.summary import Summary
from scheduler.workflows.station.breaks import stored_breaks
from scheduler.workflows.station.hourly_limit import check_hourly_limit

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


def save_channel(channel: Channel) -> None:
    def work_out(snapshot: Snapshot) -> Batch:
        if channel.hourly_limit:
            check_hourly_limit(channel, stored_breaks(snapshot))
        return Batch(Summary(), [partial(_change, snapshot.channel, channel)])

    if channel.pk:
        batches.save(channel, work_out)
    else:
        _add(channel)


@transaction.atomic
def _add(channel: Channel) -> None:
    _store(channel)
    change_log.note(f"Added the channel {channel}.", channel)


def _change(before: Channel, channel: Channel) -> None:
    ahead = {"date__gte": before.clock.today()}
    if channel.clock != before.clock and (
        before.schedules.approved().filter(**ahead) or before.pins.filter(**ahead)
    ):
        # Its days would shift under their slots, and neighbouring days could overlap.
        raise Refused(
            "The time zone and the start of the day cannot change while today or a later day has an "
            "approved schedule or a pinned slot, because those slots would move to other times."
        )
    channel.feed_token, channel.open_from = before.feed_token, before.open_from
    channel.sells_whole_day = before.sells_whole_day
    _store(channel)
    change_log.note_settings("the channel", before, channel, _SETTINGS, channel)
    if channel.name != before.name:
        republish(channel.schedules.all())


def _store(channel: Channel) -> None:
    try:
        channel.save()
    except IntegrityError as error:  # taken since the form was checked, as when it is sent twice
        raise Refused("Another channel has this short name.") from error


def set_whole_day(channel: Channel, sells: bool) -> None:
    """Choose whether a channel without breaks sells its whole day, or nothing until it has some."""

    def work_out(snapshot: Snapshot) -> Batch:
        snapshot.channel.refuse_if_archived()
        return Batch(Summary(), [partial(_set_whole_day, snapshot.channel, sells)])

    batches.save(channel, work_out)


def _set_whole_day(channel: Channel, sells: bool) -> None:
    if sells and channel.breaks.exists():
        raise Refused(f"{channel} has breaks. To sell its whole day, remove them first.")
    if sells and channel.hourly_limit:
        raise Refused(
            f"{channel} has an hourly limit. To sell its whole day, first remove the limit under Settings."
        )
    if sells != channel.sells_whole_day:
        channel.sells_whole_day = sells
        channel.save(update_fields=["sells_whole_day"])
        change_log.note(f"{'Started' if sells else 'Stopped'} selling the whole day.", channel)
