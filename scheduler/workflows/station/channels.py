"""Setting up channels, and advising against time zones that work but are seldom what a station means."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache, partial
from importlib.resources import files
from zoneinfo import ZoneInfo

from django.db import IntegrityError, transaction
from django.utils import timezone

from scheduler.clock import HOUR
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.models import Channel
from scheduler.workflows import change_log
from scheduler.workflows.publishing.calendars import republish
from scheduler.workflows.saving import batches
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary
from scheduler.workflows.station.break_checks import check_hourly_limit
from scheduler.workflows.station.breaks import stored_breaks

_SETTINGS = {
    "name": "name",
    "slug": "short name",
    "time_zone": "time zone",
    "day_start": "start of the day",
    "hourly_limit": "minutes per hour",
    "separation": "minutes between one advertiser's spots",
    "spot_lengths": "spot lengths in seconds",
    "closing_time": "closing time",
    "closing_days": "days ahead",
    "plan_ahead": "days to keep planned",
    "auto_approve": "automatic approval",
    "playlist_name": "name of playlists",
    "audio_folder": "audio folder",
    "playout_formats": "formats in the playout folder",
    "log_line": "line of the log",
    "log_name": "name of logs",
    "log_encoding": "encoding of logs",
    "archived": "archived",
}

_AREAS = [
    "Africa",
    "America",
    "Antarctica",
    "Arctic",
    "Asia",
    "Atlantic",
    "Australia",
    "Europe",
    "Indian",
    "Pacific",
]
_CITIES = {  # by their hours ahead of UTC in winter
    -11: "Pacific/Pago_Pago",
    -10: "Pacific/Honolulu",
    -9: "America/Anchorage",
    -8: "America/Los_Angeles",
    -7: "America/Denver or America/Phoenix",
    -6: "America/Chicago or America/Mexico_City",
    -5: "America/New_York or America/Panama",
    -4: "America/Halifax or America/Puerto_Rico",
    -3: "America/Sao_Paulo",
    -2: "America/Noronha",
    -1: "Atlantic/Azores",
    0: "Europe/London or Africa/Accra",
    1: "Europe/Paris or Africa/Lagos",
    2: "Europe/Athens or Africa/Johannesburg",
    3: "Africa/Nairobi",
    4: "Asia/Dubai",
    5: "Asia/Karachi",
    6: "Asia/Dhaka",
    7: "Asia/Bangkok",
    8: "Asia/Singapore",
    9: "Asia/Tokyo",
    10: "Australia/Sydney or Australia/Brisbane",
    11: "Pacific/Noumea",
    12: "Pacific/Auckland",
    13: "Pacific/Tongatapu",
    14: "Pacific/Kiritimati",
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
    if channel.clock != before.clock:
        _refuse_if_days_are_fixed(before)
    channel.feed_token, channel.open_from = before.feed_token, before.open_from
    channel.sells_whole_day, channel.studio_token = before.sells_whole_day, before.studio_token
    channel.reminded_of, channel.booked_until = before.reminded_of, before.booked_until
    channel.told_of = before.told_of
    _store(channel)
    change_log.note_settings("the channel", before, channel, _SETTINGS, channel, overtakes=True)
    if channel.name != before.name:
        republish(channel.schedules.all())


def _refuse_if_days_are_fixed(channel: Channel) -> None:
    """Under another clock its days would shift beneath their slots, and neighbouring days could overlap."""
    today = channel.clock.today()
    approved = list(channel.schedules.approved().filter(date__gte=today).values_list("date", flat=True))
    pinned = list(
        channel.pins.filter(date__gte=today).order_by("date").values_list("date", flat=True).distinct()
    )
    steps = []
    if later := [on for on in approved if on != today]:
        steps.append(f"take back the approval of {_some(later)}")
    if pinned:
        steps.append(f"unpin the slots of {_some(pinned)}")
    if today in approved:
        steps.append("wait until today's approved schedule has ended")
    if steps:
        raise Refused(
            "The time zone and the start of the day cannot change while today or a later day has an "
            "approved schedule or a pinned slot, because those slots would move to other times. "
            f"First {', and '.join(steps)}."
        )


def _some(dates: Sequence[date]) -> str:
    first, last = dated(dates[0]), dated(dates[-1])
    return first if len(dates) == 1 else f"{len(dates)} days from {first} to {last}"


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
        change_log.note(
            f"{'Started' if sells else 'Stopped'} selling the whole day.", channel, overtakes=True
        )


def is_recommended(zone: str) -> bool:
    return zone in ("UTC", "Etc/UTC") or zone.partition("/")[0] in _AREAS


def zone_advice(zone: str) -> str:
    """A warning that suggests a city's zone in place of a fixed offset or an old name; else nothing."""
    if is_recommended(zone):
        return ""
    year, target = timezone.now().year, _links().get(zone, "")
    offsets = {ZoneInfo(zone).utcoffset(datetime(year, month, 1)) for month in (1, 7)}
    # The database makes EST another name for Panama, which is not what people who write it mean.
    if target and is_recommended(target) and zone not in ("EST", "MST", "HST"):
        return f"“{zone}” is an old name for the time zone {target}. Use that name instead."
    hours = int(min(offset.total_seconds() for offset in offsets if offset is not None) // HOUR)
    fault = "is an old name" if len(offsets) > 1 else f"stays at UTC{hours:+} all year, with no summer time"
    example = f", such as {_CITIES[hours]}" if hours in _CITIES else ""
    return f"“{zone}” {fault}. To follow the local clocks, use your city's time zone{example}."


@cache
def _links() -> dict[str, str]:
    """Each other name for a zone, and the zone."""
    lines = files("tzdata.zoneinfo").joinpath("tzdata.zi").read_text("utf-8").splitlines()
    return {name: zone for _, zone, name in (line.split() for line in lines if line.startswith("L "))}
