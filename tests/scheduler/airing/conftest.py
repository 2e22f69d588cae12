import pytest

from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask


@pytest.fixture
def aired(channel, set_now):
    """Gives an approved day that is over, on which the bakery and the cinema shared each break."""

    def day(*starts, on=MONDAY):
        if not channel.breaks.exists():
            add_breaks(channel, *(starts or ["07:20", "08:20", "09:20"]), length=60)
            for cart, (name, title) in enumerate({"Bakery": "Rolls", "Cinema": "Films"}.items(), start=1001):
                ask(channel, name, whole_spots=True, max_per_break=1)
                advertise(name, title, cart=cart)
        set_now("2027-01-01T00:00Z")
        schedule = air(channel, on)
        set_now("2027-12-01T00:00Z")
        return schedule

    return day
