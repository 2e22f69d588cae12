from datetime import timedelta

import pytest

from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask


@pytest.fixture
def aired(channel, set_now):
    """Gives an approved day that is over, on which the bakery and the cinema shared each break."""

    def day(*starts, on=MONDAY):
        set_now(f"{on - timedelta(days=7)}T00:00Z")  # the ledger books each week that the clock skips
        if not channel.breaks.exists():
            add_breaks(channel, *(starts or ["07:20", "08:20", "09:20"]), length=60)
            for cart, (name, title) in enumerate({"Bakery": "Rolls", "Cinema": "Films"}.items(), start=1001):
                ask(channel, name, whole_spots=True, max_per_break=1)
                advertise(name, title, cart=str(cart))
        schedule = air(channel, on)
        set_now(f"{on + timedelta(days=14)}T00:00Z")
        return schedule

    return day
