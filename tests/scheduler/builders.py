"""Short ways to build a station's rows in tests."""

import threading
from datetime import date, datetime, time

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from scheduler.clock import dates_from
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.audio import read_audio
from scheduler.models import Advertisement, Advertiser, Block, Break, Channel, Request, Window
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.changing import blocks
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from scheduler.workflows.station.breaks import save_breaks
from scheduler.workflows.station.day_inputs import inputs_on

MONDAY = date(2027, 7, 19)
WEEK = dates_from(MONDAY, 7)
PASSWORD = "correct horse battery"


def add_channel(slug="fm", zone="Europe/London", day_start="06:00"):
    return Channel.objects.create(
        name=slug.upper(), slug=slug, time_zone=zone, day_start=spelling.read_start(day_start)
    )


def add_breaks(channel, *starts, length=120, days="daily", on=None):
    bits = None if on else spelling.read_days(days)
    breaks = [Break(days=bits, date=on, start=spelling.read_start(start), length=length) for start in starts]
    save_breaks(channel, breaks)


def block(channel, on):
    """From 07:00 to 23:00."""
    blocks.add(Block.between(channel, *(datetime.combine(on, time(hour)) for hour in (7, 23))))


def window(text):
    days, start, end = text.rsplit(" ", 2)
    return Window(days=spelling.read_days(days), start=spelling.read_start(start), end=spelling.read_end(end))


def ask(
    channel,
    name,
    *windows,
    first=date(2027, 1, 1),
    last=date(2027, 12, 31),
    min_length=30,
    as_line=False,
    **limits,
):
    advertiser, _ = Advertiser.objects.get_or_create(name=name)
    request = Request(
        advertiser=advertiser,
        channel=channel,
        first_day=first,
        last_day=last,
        min_length=min_length,
        **limits,
    )
    requests.save_request(
        request, [window(text) for text in windows or ["daily 00:00 24:00"]], as_line=as_line
    )
    return request


def order(channel, name, spots, *windows, promised=True, **rules):
    """It begins with the usual week, since every week that it ran unplanned would be owed."""
    rules = {"first": MONDAY, "whole_spots": True, "max_per_break": 1} | rules
    return ask(channel, name, *windows, spots_per_week=spots, promised=promised, **rules)


def run(channel, name, spots, first, last, *windows, **rules):
    """A promised number in all."""
    rules = {"promised": True, "whole_spots": True, "max_per_break": 1} | rules
    return ask(channel, name, *windows, spots_in_all=spots, first=first, last=last, **rules)


def daily(schedules, name):
    """How many slots an advertiser has in each."""
    return [schedule.slots.filter(advertiser__name=name).count() for schedule in schedules]


def lengths_on(channel, *dates):
    """The length that each day is asked for, by its one request."""
    days = [inputs_on(channel, date.fromisoformat(str(on))) for on in dates]
    return [day.requests[0].request.min_length if day.requests else None for day in days]


def upload(operator, kind, content):
    """Send a file to the channel `fm`, and return the address of its preview."""
    file = SimpleUploadedFile("mine.csv", content)
    return operator.post("/channels/fm/files/", {"kind": kind, "file": file}).url


def plan(channel, on=MONDAY, **options):
    return plan_days(channel, [on], **options)[0]


def plan_days(channel, dates, **options):
    schedules = queueing.queue(channel, dates, wake_workers=False, **options)
    for schedule in schedules:
        runs.run(schedule.pk)
        schedule.refresh_from_db()
    return schedules


def air(channel, on=MONDAY, **options):
    schedule = plan(channel, on, **options)
    approval.approve(schedule)
    return schedule


def air_week(channel):
    schedules = plan_days(channel, WEEK)
    assert approval.approve_all(schedules) == {}
    return schedules


def slots_of(schedule):
    """Each slot as (advertiser, start on the channel's clock, seconds)."""
    local = schedule.day.local
    return [(s.advertiser.name, f"{local(s.start):%H:%M:%S}", s.length) for s in schedule.slots.all()]


def race(*jobs):
    """Run jobs at the same moment, each on its own connection. Returns each one's refusal, or None."""
    gate, outcomes = threading.Barrier(len(jobs)), {}

    def attempt(number):
        gate.wait()
        try:
            jobs[number]()
            outcomes[number] = None
        except Refused as refusal:
            outcomes[number] = str(refusal)
        finally:
            connection.close()

    threads = [threading.Thread(target=attempt, args=[number]) for number in range(len(jobs))]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return [outcomes[number] for number in range(len(jobs))]


def typed(channel, *windows, **fields):
    data = {"channel": channel.pk, "first_day": "2027-03-01", "last_day": "2027-03-31", "min_length": ":30"}
    data |= {"windows-TOTAL_FORMS": len(windows), "windows-INITIAL_FORMS": 0}
    for number, row in enumerate(windows):
        data |= {
            f"windows-{number}-{name}": text for name, text in zip(["days", "start", "end"], row, strict=True)
        }
    return data | fields


def advertise(name, title, length=30, audio=None, by_operator=True, **fields):
    advertiser, _ = Advertiser.objects.get_or_create(name=name)
    new = Advertisement(advertiser=advertiser, title=title, length=length, **fields)
    new.audio = audio and read_audio(audio)
    advertisements.save(new, by_operator)
    return new
