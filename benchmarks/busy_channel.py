"""A channel at the large end of real use: 150 advertisers with long names, and room for 600 spots."""

from datetime import date, time
from random import Random

from django.test import Client
from django.urls import reverse

from scheduler.models import Advertiser, Break, Channel, Effort, Request, Schedule, Window, weekdays
from scheduler.workflows.people import accounts
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.sales import requests
from scheduler.workflows.station import breaks

ADVERTISERS = 150
_TRADES = ["Bakery", "Garden Centre", "Plumbing, Heating and Bathroom Supplies", "Credit Union"]


def add_busy_channel(slug: str, first: date, last: date) -> Channel:
    random = Random(slug)
    channel = Channel.objects.create(name=f"Radio {slug}", slug=slug, time_zone="America/New_York")
    starts = [time(hour, minute) for hour in range(24) for minute in (5, 17, 29, 41, 53)]
    breaks.save_breaks(channel, [Break(days=weekdays.EVERY_DAY, start=s, length=150) for s in starts])
    for number in range(ADVERTISERS):
        name = f"{random.choice(_TRADES)} of the Upper Harbour District {slug}-{number}"
        request = Request(
            advertiser=Advertiser.objects.create(name=name, cart=str(number + 1)),
            channel=channel,
            first_day=first,
            last_day=last,
            min_length=30,
            whole_spots=True,
            max_per_break=1,
        )
        opens = [(6 + number) % 24, random.randrange(6, 20)]
        windows = [Window(days=weekdays.EVERY_DAY, start=time(h), end=time((h + 4) % 24)) for h in opens]
        requests.save_request(request, windows)
    return channel


def draft_for(channel: Channel, on: date) -> Schedule:
    """Plan a day in this process."""
    [schedule] = queueing.queue(channel, [on], effort=Effort.QUICK, wake_workers=False)
    runs.run(schedule.pk)
    schedule.refresh_from_db()
    return schedule


def operator_client() -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(accounts.create_user("operator@example.org", "unused", None))
    return client


def pages_around(draft: Schedule) -> dict[str, str]:
    """The paths of the pages that have most to show, by name."""
    advertiser = draft.shares.earliest("pk").advertiser
    return {
        "Today": reverse("today"),
        "Review": draft.get_absolute_url(),
        "Slot": reverse("slot", args=[draft.pk, draft.slots.all()[0].start]),
        "Daily log": reverse("log", args=[draft.pk]),
        "Week board": draft.channel.get_absolute_url(),
        "My airtime": advertiser.get_absolute_url(),
        "Request form": advertiser.requests.get().get_absolute_url(),
        "Advertisers": reverse("advertisers"),
        "Aired": f"{reverse('aired', args=[draft.channel.slug])}?from={draft.date}",
        "For sale": reverse("for-sale", args=[draft.channel.slug]),
    }
