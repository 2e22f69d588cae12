"""Fills an installation for the fault tests, in one process of that installation's own."""

from datetime import date, timedelta

from scheduler.management.base import prepare_database
from scheduler.workflows.accounts import create_user
from tests.scheduler.station import add_breaks, add_channel, air, ask
from tests.services.forms import PASSWORD


def seed(iso_date):
    """One approved day. Planning it again thoroughly takes long enough to be interrupted."""
    day = date.fromisoformat(iso_date)
    prepare_database()
    create_user("operator@example.org", PASSWORD, None)
    channel, last = add_channel(zone="UTC"), day + timedelta(days=13)
    add_breaks(channel, *(f"{hour:02}:{minute}" for hour in range(7, 19) for minute in (20, 50)))
    for number in range(24):
        hours = f"daily {7 + number % 7:02}:00 {12 + number % 8}:00"
        ask(channel, f"Shop {number}", hours, first=day, last=last, min_length=(20, 30, 45, 50)[number % 4])
    air(channel, day, method="moving-knife")
