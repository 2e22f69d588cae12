"""Bringing the calendar feeds into line with an approved schedule."""

import hashlib
import uuid
from collections import defaultdict

from django.db import transaction
from django.utils import timezone

from scheduler.formats.feeds import LOOK_BACK
from scheduler.formats.ical import Content, Event, write_event
from scheduler.formats.spelling import write_length
from scheduler.models import FeedDay, Schedule, Slot
from scheduler.models.schedules import ScheduleQuerySet


def publish(schedule: Schedule) -> None:
    """Write the day's events, leaving those that have not changed exactly as they were."""
    published = FeedDay.objects.filter(channel=schedule.channel, date=schedule.date)
    before: dict[int | None, list[Event]] = dict(published.values_list("advertiser_id", "events"))
    days = []
    for advertiser_id, contents in _contents(schedule).items():
        events = _carry_over(before.get(advertiser_id, []), contents)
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
    published.delete()
    FeedDay.objects.bulk_create(days)


@transaction.atomic
def republish(schedules: ScheduleQuerySet) -> None:
    """Carry a new name into the days that feeds still show. Older days keep the name they aired under."""
    shown = schedules.approved().filter(date__gte=(timezone.now() - LOOK_BACK * 2).date())
    for schedule in shown.order_by("channel_id", "date"):
        schedule.channel = schedule.channel.lock()
        publish(schedule)


def _contents(schedule: Schedule) -> dict[int | None, list[Content]]:
    """What each advertiser's feed says of the day, and under None what the channel's does."""
    day, channel = schedule.day, schedule.channel

    def heading(start: int, end: int) -> str:
        return f"{day.local(start):%H:%M:%S} ({write_length(end - start)})"

    def content(start: int, end: int, title: str, details: str = "") -> Content:
        first, last = (int(day.instant(second).timestamp()) for second in (start, end))
        return Content(start=first, end=last, title=f"{heading(start, end)} {title}", details=details)

    def listing(slots: list[Slot]) -> str:
        return "\n".join(f"{heading(s.start, s.end)} {s.advertiser}" for s in slots) or "Nothing booked"

    slots = list(schedule.slots.select_related("advertiser"))
    contents: dict[int | None, list[Content]] = defaultdict(list)
    for slot in slots:
        contents[slot.advertiser_id].append(content(slot.start, slot.end, f"{slot.advertiser} on {channel}"))
        if "breaks" not in schedule.problem:
            contents[None].append(content(slot.start, slot.end, slot.advertiser.name))
    for start, end in schedule.problem.get("breaks", []):
        inside = [slot for slot in slots if start <= slot.start < end]
        contents[None].append(content(start, end, f"Break on {channel}", listing(inside)))
    return contents


def _carry_over(before: list[Event], contents: list[Content]) -> list[Event]:
    """An event that stays, or overlaps an old one, keeps its UID. If it differs, its SEQUENCE rises."""
    now = int(timezone.now().timestamp())
    unclaimed = {event["content"]["start"]: event for event in before}
    events, changed = [], []
    for content in contents:
        if (same := unclaimed.get(content["start"])) and same["content"] == content:
            events.append(unclaimed.pop(content["start"]))
        else:
            changed.append(content)
    for content in changed:
        old = next((event for event in unclaimed.values() if _overlap(event["content"], content)), None)
        if old:
            del unclaimed[old["content"]["start"]]
        uid, sequence = (old["uid"], old["sequence"] + 1) if old else (str(uuid.uuid4()), 0)
        events.append(Event(content=content, uid=uid, sequence=sequence, changed=now))
    return sorted(events, key=lambda event: event["content"]["start"])


def _overlap(one: Content, other: Content) -> bool:
    return one["start"] < other["end"] and other["start"] < one["end"]
