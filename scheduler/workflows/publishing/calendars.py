"""Bringing the calendar feeds into line with an approved schedule."""

import hashlib
import uuid
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from allocation.intervals import Interval
from scheduler import display_style
from scheduler.formats.spelling import write_length
from scheduler.formats.writing.feeds import LOOK_BACK
from scheduler.formats.writing.ical import Content, Event, write_event
from scheduler.models import FeedDay, Schedule, Station
from scheduler.models.schedules import ScheduleQuerySet

EVENTS_AT_ONCE = 5000

Whereabouts = Callable[[Content], Interval | None]
"""Gives the timestamps that a published event has moved to, or None if its time no longer exists."""


def _where_it_was(content: Content) -> Interval:
    return content["start"], content["end"]


def publish(schedule: Schedule, place: Whereabouts = _where_it_was) -> None:
    """Write the day's events, leaving those that have not changed exactly as they were."""
    _replace(schedule, _feed_days(schedule, place))


@transaction.atomic
def republish(schedules: ScheduleQuerySet) -> None:
    """Carry a new name into the days that feeds still show. Older days keep the name they aired under.

    The first few thousand events change together with the name. The other days follow the commit,
    one at a time, so that other people's changes can come between them.
    """
    shown = schedules.approved().filter(date__gte=(timezone.now() - LOOK_BACK * 2).date())
    work = 0
    for schedule_id, channel_id, on in shown.order_by("channel_id", "date").values_list(
        "pk", "channel", "date"
    ):
        work += sum(FeedDay.objects.filter(channel=channel_id, date=on).values_list("count", flat=True))
        if work <= EVENTS_AT_ONCE:
            _republish_day(schedule_id)
        else:
            transaction.on_commit(partial(_republish_day, schedule_id))


def _republish_day(schedule_id: int) -> None:
    """Prepare the events before taking the lock, and again if the day was published meanwhile."""
    approved = Schedule.objects.approved().filter(pk=schedule_id).select_related("channel")
    while schedule := approved.first():
        if published(schedule).exclude(ends_at=schedule.day.end).exists():
            return  # it aired under other time-zone rules, and its events must stay where they are
        seen = set(published(schedule).values_list("pk", flat=True))
        days = _feed_days(schedule, _where_it_was)
        with transaction.atomic():
            schedule.channel.lock()
            if approved.exists() and seen == set(published(schedule).values_list("pk", flat=True)):
                _replace(schedule, days)
                return


def published(schedule: Schedule) -> QuerySet[FeedDay]:
    """What the feeds now hold for a schedule's day."""
    return FeedDay.objects.filter(channel=schedule.channel_id, date=schedule.date)


def _replace(schedule: Schedule, days: Iterable[FeedDay]) -> None:
    published(schedule).delete()
    FeedDay.objects.bulk_create(days)


def _feed_days(schedule: Schedule, place: Whereabouts) -> list[FeedDay]:
    before: dict[int | None, list[Event]] = dict(published(schedule).values_list("advertiser_id", "events"))
    with display_style.following(Station.habits):
        feeds = _contents(schedule)
    days = []
    for advertiser_id, contents in feeds.items():
        events = _carry_over(before.get(advertiser_id, []), contents, place)
        ics = "".join(map(write_event, events))
        days.append(
            FeedDay(
                channel=schedule.channel,
                advertiser_id=advertiser_id,
                date=schedule.date,
                ends_at=schedule.day.end,
                count=len(events),
                size=len(ics.encode()),
                digest=hashlib.sha256(ics.encode()).hexdigest(),
                events=events,
                ics=ics,
            )
        )
    return days


def _contents(schedule: Schedule) -> dict[int | None, list[Content]]:
    """What each advertiser's feed says of the day, and under None what the channel's does."""
    day, channel, origin = schedule.day, schedule.channel, int(schedule.day.start.timestamp())

    def heading(start: int, end: int) -> str:
        return f"{display_style.exact(day.local(start))} ({write_length(end - start)})"

    def content(start: int, end: int, title: str, details: str = "") -> Content:
        return Content(start=origin + start, end=origin + end, title=title, details=details)

    contents: dict[int | None, list[Content]] = defaultdict(list)
    starts, lines = [], []
    slots = schedule.slots.values_list("start", "end", "advertiser_id", "advertiser__name", "campaign")
    for start, end, advertiser_id, name, campaign in slots:
        line = f"{heading(start, end)} {name}" + (f" ({campaign})" if campaign else "")
        starts.append(start)
        lines.append(line)
        contents[advertiser_id].append(content(start, end, f"{line} on {channel}"))
        if not schedule.has_breaks:
            contents[None].append(content(start, end, line))
    for start, end in schedule.breaks:
        listing = "\n".join(lines[bisect_left(starts, start) : bisect_left(starts, end)]) or "Nothing booked"
        contents[None].append(content(start, end, f"{heading(start, end)} Break on {channel}", listing))
    return contents


def _carry_over(before: list[Event], contents: list[Content], place: Whereabouts) -> list[Event]:
    """An event that stays, or overlaps an old one, keeps its UID. If it differs, its SEQUENCE rises.

    Both lists are in order of time, so one pass matches them.
    """
    now = int(timezone.now().timestamp())
    unclaimed = deque((span, event) for event in before if (span := place(event["content"])))
    events = []
    for content in contents:
        while unclaimed and unclaimed[0][0][1] <= content["start"]:
            unclaimed.popleft()
        old = unclaimed.popleft()[1] if unclaimed and unclaimed[0][0][0] < content["end"] else None
        if old and old["content"] == content:
            events.append(old)
        else:
            uid, sequence = (old["uid"], old["sequence"] + 1) if old else (str(uuid.uuid4()), 0)
            events.append(Event(content=content, uid=uid, sequence=sequence, changed=now))
    return events
