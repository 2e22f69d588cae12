"""Fills an installation for the fault tests, in one process of that installation's own."""

from datetime import date, timedelta

from scheduler.management.base import prepare_database
from scheduler.workflows.people.accounts import create_user
from tests.scheduler.builders import add_breaks, add_channel, air, ask
from tests.services.forms import PASSWORD


def seed(iso_date):
    """One approved day, and requests for two weeks."""
    day = date.fromisoformat(iso_date)
    prepare_database()
    create_user("operator@example.org", PASSWORD, None)
    channel, last = add_channel(zone="UTC"), day + timedelta(days=13)
    add_breaks(channel, *(f"{hour:02}:{minute}" for hour in (8, 11, 13) for minute in (20, 50)))
    for number, length in enumerate((20, 30, 45, 50)):
        hours = f"daily {7 + number:02}:00 {12 + number}:00"
        ask(channel, f"Shop {number}", hours, first=day, last=last, min_length=length)
    air(channel, day, method="moving-knife")
