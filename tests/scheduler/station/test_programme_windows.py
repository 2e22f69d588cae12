from datetime import datetime, time

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Advertiser, Request, weekdays
from scheduler.workflows.review import approval
from tests.scheduler.builders import add_breaks, air, plan, slots_of
from tests.scheduler.pages import soup, words

FORM = {"first_day": "2027-07-19", "last_day": "2027-07-25", "min_length": "30", "programme": "Jazz Hour"}
FORM |= {"windows-TOTAL_FORMS": 0, "windows-INITIAL_FORMS": 0}


@pytest.fixture
def asked(operator, channel):
    add_breaks(channel, "10:20", "15:20", length=30)
    channel.programmes.create(title="Jazz Hour", days=weekdays.WORKDAYS, start=time(10), end=time(11))
    bakery = Advertiser.objects.create(name="Bakery")
    operator.post(reverse("new-request", args=[bakery.pk]), FORM | {"channel": channel.pk})
    return Request.objects.get()


def test_a_request_follows_its_programme(channel, asked):
    draft = plan(channel)
    assert slots_of(draft) == [("Bakery", "10:20:00", 30)]
    starts_at, ends_at = (datetime.fromisoformat(f"2027-07-19T{hour}:00+01:00") for hour in (15, 16))
    channel.programmes.create(title="JAZZ HOUR", starts_at=starts_at, ends_at=ends_at)
    with pytest.raises(Refused, match="Plan the day again"):
        approval.approve(draft)
    assert slots_of(plan(channel)) == [("Bakery", "15:20:00", 30)]


def test_the_form_keeps_the_programme_and_its_days(operator, asked):
    asked.windows.update(days=1)
    page = operator.get(asked.get_absolute_url())
    assert soup(page).select_one("[name=programme][checked]")["value"] == "Jazz Hour"
    assert [words(page, f"[data-day='{day}'][data-hour='10']") for day in (0, 1, 5)] == [
        "0 others ★ Jazz Hour",
        "0 others Jazz Hour",
        "0 others",
    ]
    operator.post(asked.get_absolute_url(), FORM)
    assert list(asked.windows.values_list("programme", "days")) == [("Jazz Hour", 1)]


def test_the_form_says_when_a_chosen_programme_is_off_air(operator, channel, asked):
    channel.programmes.all().delete()
    assert "“Jazz Hour” is not in the programme guide of FM" in words(operator.get(asked.get_absolute_url()))


def test_programmes_show_behind_the_timelines(operator, channel, asked):
    assert words(operator.get(air(channel).get_absolute_url()), ".programme") == "Jazz Hour"
    assert words(operator.get(asked.advertiser.get_absolute_url()), ".air-programme") == "Jazz Hour"
