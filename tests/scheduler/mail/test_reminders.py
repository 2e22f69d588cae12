"""The reminder that tomorrow is not approved, against a real SMTP server."""

from datetime import timedelta

import pytest

from scheduler.models import Station
from scheduler.workflows.review import reminders
from tests.scheduler.builders import MONDAY, air, ask


@pytest.fixture(autouse=True)
def station(channel, operator):
    Station.objects.create(name="Harbour Radio", date_format="mdy", reminder_time="15:00")
    ask(channel, "Bakery", "Tue 10:00 11:00")


def test_it_comes_once_at_its_time(inbox, set_now):
    for now, count in (("05:00", 0), ("14:59", 0), ("15:00", 1), ("23:00", 1)):
        set_now(f"2027-07-19T{now}+01:00")
        reminders.send_due()
        assert len(inbox) == count
    assert (inbox[0]["To"], inbox[0]["Subject"]) == (
        "operator@example.org",
        "Tue, Jul 20, 2027 is not approved on FM",
    )
    assert inbox[0].get_content().endswith("/today/\n\nHarbour Radio\n")


def test_none_comes_for_a_day_that_is_approved_or_that_nobody_asks_for(inbox, channel, set_now):
    air(channel, MONDAY + timedelta(days=1))
    for day in (19, 20):
        set_now(f"2027-07-{day}T16:00+01:00")
        reminders.send_due()
    assert inbox == []


def test_one_that_fails_is_tried_again(server_down, set_now, request):
    set_now("2027-07-19T16:00+01:00")
    reminders.send_due()
    inbox = request.getfixturevalue("inbox")
    reminders.send_due()
    assert len(inbox) == 1
