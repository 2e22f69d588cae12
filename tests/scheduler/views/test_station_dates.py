"""An advertiser's pages belong to no one channel, and still follow the station's date and not UTC's."""

from datetime import date

import pytest
from django.urls import reverse

from scheduler.models import Advertiser
from tests.scheduler.builders import add_channel, advertise
from tests.scheduler.pages import words


@pytest.mark.parametrize(("now", "badge"), [("04:00", "Approved"), ("13:00", "Ended")])
def test_an_advertisement_ends_when_its_last_day_has_ended_on_every_channel(operator, set_now, now, badge):
    add_channel("east", "Europe/London")
    add_channel("west", "America/Los_Angeles")
    rolls = advertise("Bakery", "Rolls", last_day=date(2027, 7, 19))
    set_now(f"2027-07-20T{now}Z")  # 21:00 on the 19th, or 06:00 on the 20th, in Los Angeles
    assert words(operator.get(rolls.get_absolute_url()), ".advertisements .badge") == badge


@pytest.mark.parametrize(
    ("zone", "now", "period"),
    [
        ("Pacific/Auckland", "2027-07-31T21:00Z", "from Sun 1 Aug 2027 to Sun 1 Aug 2027"),
        ("America/Los_Angeles", "2027-08-01T01:00Z", "from Thu 1 Jul 2027 to Sat 31 Jul 2027"),
    ],
)
def test_a_statement_opens_on_the_stations_month(operator, set_now, zone, now, period):
    add_channel(zone=zone)
    bakery = Advertiser.objects.create(name="Bakery")
    set_now(now)
    assert period in words(operator.get(reverse("statement", args=[bakery.pk])))
