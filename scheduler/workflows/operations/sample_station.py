"""The sample station behind `serve --demo`."""

import secrets
from datetime import time, timedelta
from time import sleep

from scheduler.clock import dates_from
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.models import Advertiser, Break, Channel, Effort, Request, User, Window, weekdays
from scheduler.workflows.people import accounts
from scheduler.workflows.planning import queueing
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from scheduler.workflows.station import breaks, channels

OPERATOR = "operator@example.org"
ADVERTISER = "bakery@example.org"

# Name, spot length, and windows as "days from to".
_REQUESTS = [
    ("Corner Bakery", 30, ["daily 06:00 11:00", "Fri-Sun 14:00 16:00"]),
    ("Harbour Cycles", 30, ["daily 07:00 09:00", "daily 16:00 19:00"]),
    ("Lantern Cinema", 45, ["daily 16:00 22:00"]),
    ("Northside Motors", 30, ["daily 06:00 10:00", "daily 15:00 19:00"]),
    ("Quayside Cars", 30, ["Thu-Sun 07:00 19:00"]),
    ("Old Mill Garden Centre", 60, ["daily 09:00 16:00"]),
    ("Paper Boat Books", 20, ["daily 10:00 15:00", "Sat Sun 19:00 22:00"]),
    ("Saffron Kitchen", 30, ["daily 11:00 13:00", "daily 17:00 21:00"]),
    ("Tidewater Credit Union", 30, ["Mon-Fri 07:00 18:00"]),
    ("Town Library", 10, ["daily 06:00 22:00"]),
    ("Farmers' Market", 20, ["Thu-Sat 06:00 13:00"]),
    ("Night Owl Taxis", 15, ["daily 22:00 03:00"]),
]
_CATEGORIES = {"Northside Motors": "Car dealers", "Quayside Cars": "Car dealers"}
_PROGRAMMES = {
    "Harbour Breakfast": "daily 06:00 10:00",
    "Town Talk": "Mon-Fri 10:00 13:00",
    "Afternoon Records": "daily 13:00 16:00",
    "The Drive Home": "Mon-Fri 16:00 19:00",
    "Match Day": "Sat Sun 16:00 19:00",
    "Folk at Dusk": "daily 19:00 22:00",
}


def create_station() -> str:
    """Fill an empty installation, and return the password of both sample accounts. Needs a worker."""
    if Channel.objects.exists() or User.objects.exists():
        raise Refused("The sample station needs an empty installation.")
    channel = Channel(name="Harbour FM", slug="harbour-fm", time_zone="Europe/London")
    channels.save_channel(channel)
    starts = [time(hour, minute) for hour in range(6, 22) for minute in (5, 20, 35, 50)]
    breaks.save_breaks(channel, [Break(days=weekdays.EVERY_DAY, start=s, length=90) for s in starts])

    for title, text in _PROGRAMMES.items():
        on_air = _window(text)
        channel.programmes.create(title=title, days=on_air.days, start=on_air.start, end=on_air.end)

    today = channel.clock.today()
    for cart, (name, min_length, windows) in enumerate(_REQUESTS, start=1001):
        request = Request(
            advertiser=Advertiser.objects.create(name=name, cart=cart, category=_CATEGORIES.get(name, "")),
            channel=channel,
            first_day=today,
            last_day=today + timedelta(days=13),
            min_length=min_length,
            whole_spots=True,
            max_per_break=1,
        )
        requests.save_request(request, [_window(text) for text in windows])

    password = secrets.token_hex(5)
    operator = accounts.create_user(OPERATOR, password, None)
    accounts.create_user(ADVERTISER, password, Advertiser.objects.get(name=_REQUESTS[0][0]))
    *approved, _draft = schedules = queueing.queue(
        channel, dates_from(today, 3), effort=Effort.QUICK, by=operator
    )
    for schedule in schedules:
        while schedule.under_way:
            sleep(0.05)
            schedule.refresh_from_db()
    for schedule in approved:
        approval.approve(schedule, operator)
    return password


def _window(text: str) -> Window:
    days, start, end = text.rsplit(" ", 2)
    return Window(days=spelling.read_days(days), start=spelling.read_start(start), end=spelling.read_end(end))
