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
    # The column does not come and go from day to day: a channel has it once it has had a campaign.
    has_campaigns = schedule.channel.requests.exclude(campaign="").exists()
    columns = ["start", "end", "seconds", "advertiser", *["campaign"] * has_campaigns]
    rows = (
        [local(s.start).isoformat(), local(s.end).isoformat(), s.length, s.advertiser.name, s.campaign]
        for s in slots
    )
    return write_csv(columns, (row[: len(columns)] for row in rows))


def schedule_ics(schedule: Schedule, advertiser: Advertiser | None) -> bytes:
    feed = feed_of(advertiser or schedule.channel, schedule.date, schedule.date, schedule.channel)
    return feed.render()[0]


def schedule_problem(schedule: Schedule, advertiser: Advertiser | None) -> bytes:
    problem = schedule.problem
    if advertiser:
        names = set(schedule.shares.filter(advertiser=advertiser).values_list("name", flat=True))
        problem = problem | {"advertisers": [a for a in schedule.entries if a["name"] in names]}
    return json.dumps(problem).encode() + b"\n"
