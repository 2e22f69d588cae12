"""An approved schedule as a file."""

import json

from scheduler.formats.writing.feeds import feed_of
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Advertiser, Schedule


def schedule_csv(schedule: Schedule, advertiser: Advertiser | None) -> bytes:
    slots = schedule.slots.select_related("advertiser")
    if advertiser:
        slots = slots.filter(advertiser=advertiser)
    local = schedule.day.local
    return write_csv(
        ["start", "end", "seconds", "advertiser"],
        ([local(s.start).isoformat(), local(s.end).isoformat(), s.length, s.advertiser.name] for s in slots),
    )


def schedule_ics(schedule: Schedule, advertiser: Advertiser | None) -> bytes:
    feed = feed_of(advertiser or schedule.channel, schedule.date, schedule.date, schedule.channel)
    return feed.render()[0]


def schedule_problem(schedule: Schedule, advertiser: Advertiser | None) -> bytes:
    problem = schedule.problem
    if advertiser:
        names = set(schedule.shares.filter(advertiser=advertiser).values_list("name", flat=True))
        problem = problem | {"advertisers": [a for a in problem["advertisers"] if a["name"] in names]}
    return json.dumps(problem).encode() + b"\n"
