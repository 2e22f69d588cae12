"""The station's name, clock and dates."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from scheduler import display_style
from scheduler.models import Station
from tests.calendars import events_in
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, air, ask, order, plan, typed
from tests.scheduler.pages import soup, words

HABITS = {"name": "Harbour <Radio>", "twelve_hour": "True", "date_format": "mdy"}


@pytest.fixture
def bakery(channel):
    add_breaks(channel, "06:20", "18:20", length=30)
    return order(channel, "Bakery", 14, "daily 06:00 24:00")


@pytest.mark.one_database
def test_pages_follow_them(operator, channel, bakery, set_now):
    operator.post(reverse("station"), HABITS)
    set_now("2027-01-01T01:00Z")
    approved = air(channel)
    set_now("2027-01-02T00:00Z")
    with display_style.following(Station.habits):
        ask(channel, "Cinema", "daily 18:00 19:00")
    draft = plan(channel, WEEK[1])
    channel.blocks.create(first_day=WEEK[3], start="15:00", last_day=WEEK[3], end="17:00")
    set_now("2027-07-19T06:10+01:00")
    pages = [reverse(name, args=["fm"]) for name in ("channel", "aired", "breaks", "blocks", "for-sale")]
    pages += [each.get_absolute_url() for each in (approved, draft, bakery, bakery.advertiser)]
    pages += [reverse("log", args=[approved.pk]), reverse("statement", args=[bakery.advertiser_id])]
    for url in [*pages, reverse("today"), reverse("day", args=["fm", MONDAY]), reverse("channels")]:
        text = words(operator.get(url))
        assert not re.findall(r"\d{4}-\d\d-\d\d|\d Jul|\b\d\d?:\d\d(?::\d\d)?(?![:\d]| [ap]m)", text), url
    assert "6:20:00 pm" in words(operator.get(approved.get_absolute_url()))
    assert words(Client().get(reverse("sign-in")), ".brand") == "Harbour <Radio>"


def test_a_form_reads_back_what_it_shows_and_a_refusal_follows_them(operator, channel, bakery):
    operator.post(reverse("station"), HABITS)
    page = soup(operator.get(bakery.get_absolute_url()))
    row = [page.select_one(f"[name=windows-0-{name}]")["value"] for name in ("days", "start", "end")]
    assert row == ["daily", "6:00 am", "midnight"]
    answer = operator.post(
        reverse("new-request", args=[bakery.advertiser_id]), typed(channel, row, last_day=MONDAY)
    )
    assert "overlap the request from Mon, Jul 19, 2027 to Fri, Dec 31, 2027" in words(answer)


def test_only_new_calendar_titles_follow_them_and_commands_do_not(operator, channel, bakery, fairslot):
    air(channel)
    operator.post(reverse("station"), HABITS)
    plan(channel, WEEK[1])
    assert "2027-07-20" in fairslot("approve", "--channel", "fm", "--date", WEEK[1])
    feed = Client().get(bakery.advertiser.feed_path, {"from": MONDAY, "to": WEEK[1]}).getvalue()
    titles = [event.summary.value.partition(" (")[0] for event in events_in(feed)]
    assert titles == ["06:20:00", "18:20:00", "6:20:00 am", "6:20:00 pm"]


@pytest.mark.parametrize(
    ("now", "headline"),
    [
        ("2027-07-01T12:00", "No spots this week, the next on Mon 19 Jul 2027 at 6:20 am"),
        ("2027-07-16T12:00", "No spots this week, the next on Monday at 6:20 am"),
        ("2027-07-19T12:00", "4 spots this week, the next at 6:20 pm"),
        ("2027-07-19T19:00", "4 spots this week, the next tomorrow at 6:20 am"),
        ("2027-07-25T12:00", "4 spots this week"),
        ("2027-07-26T12:00", "No spots this week"),
    ],
)
@pytest.mark.slow
@pytest.mark.one_database
def test_my_airtime_leads_with_the_week_and_the_next_spot(channel, bakery, sign_in, set_now, now, headline):
    Station.objects.create(twelve_hour=True)
    air(channel)
    air(channel, WEEK[1])
    set_now(f"{now}+01:00")
    assert words(sign_in(bakery.advertiser).get("/", follow=True), ".lead") == headline
