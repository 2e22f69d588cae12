"""Setting the sample station up: its tables, channel and accounts."""

import secrets
from datetime import date, datetime, time, timedelta

from scheduler import display_style
from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Advertiser, Block, Break, Channel, Daypart, Station, User
from scheduler.models.weekdays import EVERY_DAY
from scheduler.workflows import change_log
from scheduler.workflows.airing import studio
from scheduler.workflows.changing import blocks
from scheduler.workflows.operations.sample_station import history, orders
from scheduler.workflows.people import accounts
from scheduler.workflows.station import breaks, channels
from scheduler.workflows.station.settings import save_station

OPERATOR = "operator@example.org"
ADVERTISER = "bakery@example.org"

_DAYPARTS = {
    "Early morning": "daily 06:00 07:00",
    "Breakfast": "daily 07:00 09:00",
    "Daytime": "daily 09:00 16:00",
    "Afternoon drive": "daily 16:00 19:00",
    "Evening": "daily 19:00 22:00",
    "Overnight": "daily 22:00 06:00",
}
_PROGRAMMES = {
    "Harbour Breakfast": "daily 06:00 10:00",
    "Town Talk": "Mon-Fri 10:00 13:00",
    "Afternoon Records": "daily 13:00 16:00",
    "The Drive Home": "Mon-Fri 16:00 19:00",
    "Match Day": "Sat Sun 16:00 19:00",
    "Folk at Dusk": "daily 19:00 22:00",
}


@display_style.following(Station.habits)
def create_station() -> str:
    """Fill an empty installation, and return the password of both sample accounts.

    It sets the clock back and loads the compiled planner, so it has no place in the web process.
    """
    if Channel.objects.exists() or User.objects.exists():
        raise Refused("The sample station needs an empty installation.")
    channel = Channel(name="Harbour FM", slug="harbour-fm", time_zone="Europe/London")
    today, password = channel.clock.today(), secrets.token_hex(5)
    first_day = today - history.PAST_DAYS * ONE_DAY
    opening = first_day - ONE_DAY
    with history.on_the_morning_of(opening, channel.clock):
        operator = accounts.create_user(OPERATOR, password, None)
        with change_log.acting_as(operator.pk):
            _set_up(channel)
            orders.enter(channel, first_day, today)
            _block_a_match(channel, today)
    with change_log.acting_as(operator.pk):
        history.work_from(opening, channel, operator)
    accounts.create_user(ADVERTISER, password, Advertiser.objects.get(name=orders.BAKERY))
    orders.leave_waiting(channel)
    return password


def _set_up(channel: Channel) -> None:
    save_station(Station(name="Harbour Radio", currency="£", accepts_requests=True))
    Daypart.objects.all().delete()
    for name, text in _DAYPARTS.items():
        hours = orders.window(text)
        Daypart.objects.create(name=name, days=hours.days, start=hours.start, end=hours.end)
    channel.separation, channel.spot_lengths = 45, [15, 20, 30, 45, 60]
    channels.save_channel(channel)
    starts = [time(hour, minute) for hour in range(6, 22) for minute in (20, 50)]
    breaks.save_breaks(channel, [Break(days=EVERY_DAY, start=s, length=90) for s in starts])
    for title, text in _PROGRAMMES.items():
        hours = orders.window(text)
        channel.programmes.create(title=title, days=hours.days, start=hours.start, end=hours.end)
    studio.replace_link(channel, is_on=True)


def _block_a_match(channel: Channel, today: date) -> None:
    """On the first Saturday after today."""
    saturday = today + timedelta(days=(4 - today.weekday()) % 7 + 1)
    opens, closes = (datetime.combine(saturday, time(hour)) for hour in (15, 17))
    blocks.add(Block.between(channel, opens, closes, "Live match"))
