"""Approved days of one channel, in order, as a file."""

import json
from collections.abc import Iterator, Sequence

from scheduler.formats.writing.feeds import feed_of
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Advertiser, Schedule


def schedule_csv(schedules: Sequence[Schedule], advertiser: Advertiser | None) -> bytes:
    # The column does not come and go from day to day: a channel has it once it has had a campaign.
    columns = ["start", "end", "seconds", "advertiser"]
    if schedules[0].channel.requests.exclude(campaign="").exists():
        columns.append("campaign")
    return write_csv(columns, (row[: len(columns)] for each in schedules for row in _rows(each, advertiser)))


def _rows(schedule: Schedule, advertiser: Advertiser | None) -> Iterator[list[object]]:
    slots, local = schedule.slots.select_related("advertiser"), schedule.day.local
    for s in slots.filter(advertiser=advertiser) if advertiser else slots:
        yield [local(s.start).isoformat(), local(s.end).isoformat(), s.length, s.advertiser.name, s.campaign]


def schedule_ics(schedules: Sequence[Schedule], advertiser: Advertiser | None) -> bytes:
    channel = schedules[0].channel
    return feed_of(advertiser or channel, schedules[0].date, schedules[-1].date, channel).render()[0]


def schedule_problem(schedules: Sequence[Schedule], advertiser: Advertiser | None) -> bytes:
    [schedule] = schedules
    problem = schedule.problem
    if advertiser:
        names = set(schedule.shares.filter(advertiser=advertiser).values_list("name", flat=True))
        problem = problem | {"advertisers": [a for a in schedule.entries if a["name"] in names]}
    return json.dumps(problem).encode() + b"\n"
