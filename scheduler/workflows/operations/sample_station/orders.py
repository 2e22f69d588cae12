"""What the sample station's advertisers have asked for, and their advertisements."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from scheduler.clock import ONE_DAY, monday_of
from scheduler.formats import spelling
from scheduler.models import Advertisement, Advertiser, Channel, Request, Window
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.sales import advertiser_changes, requests

BAKERY = "Corner Bakery"
_FIRST_CART = 5000
_WEEKS_AHEAD = 8


class _Asking(NamedTuple):
    advertiser: str
    length: int
    windows: list[str]  # each as "days from to"
    spots_per_week: int | None = None
    promised: bool = False
    most_a_day: int | None = None  # spots
    campaign: str = ""
    price: int | None = None  # of a spot
    price_per_month: int | None = None
    days_left: int | None = None  # negative if it has ended


# These ask and pay alike, for two hours that have too few spots for them all. So they take turns.
AT_BREAKFAST = [
    "Anchor Hardware",
    "Early Bird Coffee",
    "Harbour Cycles",
    "Lighthouse Gym",
    "Pier Opticians",
    "Seawall Dental",
    "Slipway Tyres",
]
_REQUESTS = [
    _Asking(BAKERY, 30, ["daily 06:00 11:00"], 21, promised=True, campaign="Fresh bread", price=9),
    _Asking(BAKERY, 15, ["Fri-Sun 12:00 17:00"], 9, campaign="Weekend cakes"),
    _Asking("Lantern Cinema", 45, ["daily 15:00 22:00"], 35, promised=True, price=12),
    _Asking("Northside Motors", 30, ["daily 06:00 10:00", "daily 15:00 19:00"], 42, promised=True, price=10),
    _Asking("Quayside Cars", 30, ["Thu-Sun 07:00 19:00"], 24, promised=True, price=10),
    _Asking("Tidewater Credit Union", 30, ["Mon-Fri 07:00 18:00"], 30, promised=True, price=11),
    *(_Asking(name, 30, ["daily 07:00 09:00"], price_per_month=320) for name in AT_BREAKFAST),
    _Asking("Old Mill Garden Centre", 60, ["daily 09:00 16:00"], 28, price=12, days_left=9),
    _Asking("Farmers' Market", 20, ["Thu-Sat 09:00 13:00"], 12, price=5, days_left=-2),
    _Asking("Paper Boat Books", 20, ["daily 10:00 15:00"], most_a_day=6, price_per_month=450),
    _Asking("Saffron Kitchen", 30, ["daily 11:00 13:00", "daily 17:00 21:00"], most_a_day=8, price=4),
    _Asking("Night Owl Taxis", 15, ["daily 18:00 22:00"], most_a_day=6, price_per_month=280),
    _Asking("Town Library", 15, ["daily 09:00 22:00"], most_a_day=8),
]
_NEWCOMER = _Asking("Gull's Nest Café", 30, ["daily 07:00 09:00"], 14)
_CATEGORIES = {"Northside Motors": "Car dealers", "Quayside Cars": "Car dealers"}


def window(text: str) -> Window:
    days, start, end = text.rsplit(" ", 2)
    return Window(days=spelling.read_days(days), start=spelling.read_start(start), end=spelling.read_end(end))


def enter(channel: Channel, first_day: date, today: date) -> None:
    """The operator files every order, each with a recorded script."""
    for asking in _REQUESTS:
        request = _request(asking, channel, first_day, today)
        requests.save_request(request, [window(text) for text in asking.windows])
        script = f"This programme is brought to you by {request.advertiser}, right here in the harbour."
        recorded = _advertisement(request, "Sponsor's message", script)
        recorded.cart = str(_FIRST_CART + request.pk)
        advertisements.save(recorded, by_operator=True)


def leave_waiting(channel: Channel) -> None:
    """A newcomer asks for the crowded hours from next week, and the bakery sends a new script."""
    today = channel.clock.today()
    request = _request(_NEWCOMER, channel, monday_of(today) + timedelta(weeks=1), today)
    advertiser_changes.save_request(request, [window(text) for text in _NEWCOMER.windows])
    bread = channel.requests.get(advertiser__name=BAKERY, promised=True)
    script = f"{BAKERY} now opens on Sundays, from eight."
    advertisements.save(_advertisement(bread, "Open on Sundays", script), by_operator=False)


def _request(asking: _Asking, channel: Channel, first_day: date, today: date) -> Request:
    name, usual_end = asking.advertiser, monday_of(today) + timedelta(weeks=_WEEKS_AHEAD) - ONE_DAY
    record = {"cart": str(1001 + Advertiser.objects.count()), "category": _CATEGORIES.get(name, "")}
    return Request(
        advertiser=Advertiser.objects.get_or_create(name=name, defaults=record)[0],
        channel=channel,
        campaign=asking.campaign,
        first_day=first_day,
        last_day=usual_end if asking.days_left is None else today + asking.days_left * ONE_DAY,
        min_length=asking.length,
        whole_spots=True,
        max_per_break=1,
        max_total=asking.most_a_day and asking.most_a_day * asking.length,
        spots_per_week=asking.spots_per_week,
        promised=asking.promised,
        price=Decimal(asking.price) if asking.price else None,
        price_per_month=Decimal(asking.price_per_month) if asking.price_per_month else None,
    )


def _advertisement(request: Request, title: str, script: str) -> Advertisement:
    return Advertisement(
        advertiser=request.advertiser,
        campaign=request.campaign,
        length=request.min_length,
        title=title,
        script=script,
    )
