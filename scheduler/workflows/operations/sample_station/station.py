"""The sample station's channel, advertisers and accounts."""

import secrets
from datetime import datetime, time, timedelta
from time import sleep
from typing import NamedTuple

from scheduler import habits
from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Advertisement, Advertiser, Block, Break, Channel, Request, Schedule, User, Window
from scheduler.models.station import Station
from scheduler.models.weekdays import EVERY_DAY
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.airing import studio
from scheduler.workflows.changing import blocks
from scheduler.workflows.files.loading import load
from scheduler.workflows.people import accounts
from scheduler.workflows.planning import queueing
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from scheduler.workflows.station import breaks, channels
from scheduler.workflows.station.settings import save_station

OPERATOR = "operator@example.org"
ADVERTISER = "bakery@example.org"
_LATE = 40
_FIRST_CART = 5000


class _Asking(NamedTuple):
    advertiser: str
    length: int
    windows: list[str]  # each as "days from to"
    spots_per_week: int | None = None
    promised: bool = False
    most_a_day: int | None = None  # spots
    campaign: str = ""


_REQUESTS = [
    _Asking("Corner Bakery", 30, ["daily 06:00 11:00"], 21, promised=True, campaign="Fresh bread"),
    _Asking("Corner Bakery", 15, ["Fri-Sun 12:00 17:00"], 9, campaign="Weekend cakes"),
    _Asking("Harbour Cycles", 30, ["daily 07:00 09:00", "daily 16:00 19:00"]),
    _Asking("Lantern Cinema", 45, ["daily 15:00 22:00"], 35, promised=True),
    _Asking("Northside Motors", 30, ["daily 06:00 10:00", "daily 15:00 19:00"], 42, promised=True),
    _Asking("Quayside Cars", 30, ["Thu-Sun 07:00 19:00"], 24, promised=True),
    _Asking("Old Mill Garden Centre", 60, ["daily 09:00 16:00"], 28),
    _Asking("Paper Boat Books", 20, ["daily 10:00 15:00", "Sat Sun 19:00 22:00"]),
    _Asking("Saffron Kitchen", 30, ["daily 11:00 13:00", "daily 17:00 21:00"]),
    _Asking("Tidewater Credit Union", 30, ["Mon-Fri 07:00 18:00"], 30, promised=True),
    _Asking("Town Library", 15, ["daily 06:00 22:00"], most_a_day=8),
    _Asking("Farmers' Market", 20, ["Thu-Sat 06:00 13:00"], 15),
    _Asking("Night Owl Taxis", 15, ["daily 18:00 22:00"]),
    _Asking("Seawall Dental", 30, ["daily 06:00 22:00"], most_a_day=6),
    _Asking("Anchor Hardware", 30, ["Mon-Sat 06:00 17:00"], most_a_day=6),
    _Asking("Lighthouse Gym", 20, ["daily 06:00 09:00", "daily 17:00 22:00"], most_a_day=6),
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


@habits.following(Station.habits)
def create_station() -> str:
    """Fill an empty installation, and return the password of both sample accounts. Needs a worker."""
    if Channel.objects.exists() or User.objects.exists():
        raise Refused("The sample station needs an empty installation.")
    save_station(Station(name="Harbour Radio", accepts_requests=False))
    channel = Channel(name="Harbour FM", slug="harbour-fm", time_zone="Europe/London")
    channel.separation, channel.spot_lengths = 45, [15, 20, 30, 45, 60]
    channels.save_channel(channel)
    starts = [time(hour, minute) for hour in range(6, 22) for minute in (20, 50)]
    breaks.save_breaks(channel, [Break(days=EVERY_DAY, start=s, length=90) for s in starts])

    for title, text in _PROGRAMMES.items():
        on_air = _window(text)
        channel.programmes.create(title=title, days=on_air.days, start=on_air.start, end=on_air.end)

    for asking in _REQUESTS:
        requests.save_request(_request(asking, channel), [_window(text) for text in asking.windows])

    password = secrets.token_hex(5)
    operator = accounts.create_user(OPERATOR, password, None)
    accounts.create_user(ADVERTISER, password, Advertiser.objects.get(name=_REQUESTS[0].advertiser))
    today = channel.clock.today()
    saturday = today + timedelta(days=(4 - today.weekday()) % 7 + 1)
    opens, closes = (datetime.combine(saturday, time(hour)) for hour in (15, 17))
    blocks.add(Block.between(channel, opens, closes, "Live match"))
    _add_advertisements(channel)
    *approved, _draft = schedules = queueing.queue(channel, dates_from(today - ONE_DAY, 4), by=operator)
    for schedule in schedules:
        while schedule.under_way:
            sleep(0.05)
            schedule.refresh_from_db()
    for schedule in approved:
        approval.approve(schedule, operator)
    _load_a_log(approved[0])
    studio.replace_link(channel, is_on=True)
    return password


def _request(asking: _Asking, channel: Channel) -> Request:
    """It runs from yesterday, for four weeks or so. At the weekend, an order begins tomorrow."""
    name, today = asking.advertiser, channel.clock.today()
    record = {"cart": str(1001 + Advertiser.objects.count()), "category": _CATEGORIES.get(name, "")}
    return Request(
        advertiser=Advertiser.objects.get_or_create(name=name, defaults=record)[0],
        channel=channel,
        campaign=asking.campaign,
        first_day=today + ONE_DAY if asking.spots_per_week and today.weekday() > 4 else today - ONE_DAY,
        last_day=monday_of(today) + timedelta(days=27),
        min_length=asking.length,
        whole_spots=True,
        max_per_break=1,
        max_total=asking.most_a_day and asking.most_a_day * asking.length,
        spots_per_week=asking.spots_per_week,
        promised=asking.promised,
    )


def _window(text: str) -> Window:
    days, start, end = text.rsplit(" ", 2)
    return Window(days=spelling.read_days(days), start=spelling.read_start(start), end=spelling.read_end(end))


def _add_advertisements(channel: Channel) -> None:
    """A recorded script for each request, and one more that waits for approval."""
    requests = list(channel.requests.order_by("pk"))
    for request in requests:
        script = f"This programme is brought to you by {request.advertiser}, right here in the harbour."
        new = Advertisement(advertiser=request.advertiser, campaign=request.campaign, script=script)
        new.title, new.length = "Sponsor's message", request.min_length
        new.cart = str(_FIRST_CART + request.pk)
        advertisements.save(new, by_operator=True)
    first = requests[0]
    new = Advertisement(advertiser=first.advertiser, campaign=first.campaign, length=first.min_length)
    new.title, new.script = "Open on Sundays", f"{first.advertiser} now opens on Sundays, from eight."
    advertisements.save(new, by_operator=False)


def _load_a_log(schedule: Schedule) -> None:
    """Everything aired a little late, but for the day's third break."""
    rows = [
        [
            schedule.day.local(slot.start + _LATE).isoformat(),
            str(slot.advertisement),
            str(slot.advertiser),
            "Skipped" if number == 3 else "Played",
        ]
        for number, slots in enumerate(schedule.by_break(schedule.slots.whole()).values(), start=1)
        for slot in slots
    ]
    log = write_csv(["time", "title", "artist", "status"], rows)
    load("aired", schedule.channel, log, Options(date=schedule.date))
