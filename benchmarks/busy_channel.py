"""A channel at the large end of real use: 150 advertisers with long names, and room for 600 spots."""

from datetime import date, time
from random import Random

from scheduler.models import Advertiser, Break, Channel, Request, Window, weekdays
from scheduler.workflows import channels, requests

ADVERTISERS = 150
_TRADES = ["Bakery", "Garden Centre", "Plumbing, Heating and Bathroom Supplies", "Credit Union"]


def add_busy_channel(slug: str, first: date, last: date) -> Channel:
    random = Random(slug)
    channel = Channel.objects.create(name=f"Radio {slug}", slug=slug, time_zone="America/New_York")
    starts = [time(hour, minute) for hour in range(24) for minute in (5, 17, 29, 41, 53)]
    channels.save_breaks(channel, [Break(days=weekdays.EVERY_DAY, start=s, length=150) for s in starts])
    for number in range(ADVERTISERS):
        name = f"{random.choice(_TRADES)} of the Upper Harbour District {slug}-{number}"
        request = Request(
            advertiser=Advertiser.objects.create(name=name, cart=number + 1),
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
