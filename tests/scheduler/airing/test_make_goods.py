"""Promised spots that failed are owed, and plans make them good."""

import csv
import io
from datetime import timedelta

import pytest
from django.urls import reverse

from scheduler.clock import dates_from
from scheduler.models import Outcome, Schedule
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.planning import runs
from scheduler.workflows.review import approval
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    advertise,
    air,
    air_week,
    daily,
    order,
    plan_days,
)
from tests.scheduler.pages import from_a_page, soup, words

NEXT_WEEK = dates_from(MONDAY + timedelta(days=7), 7)


@pytest.fixture
def fail(channel, operator, set_now):
    """Marks a day's first slots, just after its breaks."""
    add_breaks(channel, "07:20", "08:20", "09:20", "10:20", length=30)

    def marking(schedule, count, outcome=Outcome.MISSED):
        set_now(f"{schedule.date}T20:00Z")
        mark(
            channel,
            schedule.date,
            [slot.start for slot in schedule.slots.all()[:count]],
            outcome,
            operator.user,
        )

    return marking


def owed(channel):
    return sum(account.owed for account in settling_debts.owing(channel))


def approved(channel, dates):
    schedules = plan_days(channel, dates)
    assert approval.approve_all(schedules) == {}
    return schedules


@pytest.mark.slow
@pytest.mark.parametrize("outcome", [Outcome.MISSED, Outcome.CUT_SHORT])
def test_the_same_week_makes_them_good_once(channel, fail, outcome):
    order(channel, "Bakery", 14)
    fail(air_week(channel)[0], 2, outcome)
    assert owed(channel) == 2
    for _ in range(2):
        assert sum(daily(approved(channel, WEEK[1:]), "Bakery")) == 12 + 2
        assert owed(channel) == 0
    assert sum(daily(approved(channel, NEXT_WEEK), "Bakery")) == 14


def test_sundays_are_made_good_in_the_next_week(channel, fail):
    order(channel, "Bakery", 14)
    fail(air_week(channel)[-1], 2)
    assert sum(daily(approved(channel, NEXT_WEEK), "Bakery")) == 16
    assert owed(channel) == 0


def test_they_stay_inside_the_windows_and_stay_owed_if_those_are_full(channel, fail):
    order(channel, "Bakery", 7, "daily 07:00 08:00")
    fail(air_week(channel)[0], 1)
    assert daily(approved(channel, WEEK[1:]), "Bakery") == [1] * 6
    assert owed(channel) == 1


def test_a_correction_ends_the_debt(channel, fail):
    order(channel, "Bakery", 14)
    fail(monday := air_week(channel)[0], 2)
    fail(monday, 2, Outcome.AIRED)
    assert owed(channel) == 0
    assert sum(daily(approved(channel, WEEK[1:]), "Bakery")) == 12


def test_a_spot_that_was_not_promised_is_not_owed(channel, fail):
    order(channel, "Bakery", 14, promised=False)
    fail(air_week(channel)[0], 2)
    assert owed(channel) == 0


def test_outcomes_survive_a_new_version_of_their_day(channel, fail, set_now):
    order(channel, "Bakery", 28)
    fail(air(channel), 1)
    set_now("2027-07-19T08:00+01:00")
    assert [slot.outcome for slot in air(channel).slots.all()][:2] == ["missed", "unconfirmed"]
    assert owed(channel) == 1


def test_one_button_plans_them(channel, fail, operator):
    order(channel, "Bakery", 14)
    fail(air_week(channel)[0], 2)
    assert "Bakery is owed 2 spots" in words(operator.get(reverse("aired", args=["fm"])))
    operator.post(reverse("make-good", args=["fm"]))
    for schedule in Schedule.objects.filter(status="queued"):
        runs.run(schedule.pk)
    assert "make 2 good" in words(operator.get(reverse("aired", args=["fm"])))


def test_what_no_plan_can_make_good_is_listed_until_it_is_settled(channel, fail, operator, set_now):
    request = order(channel, "Bakery", 14, last=WEEK[-1])
    fail(air_week(channel)[-1], 1)
    set_now("2027-07-27T00:00Z")
    assert "no plan can make this good" in words(operator.get(reverse("aired", args=["fm"])))
    settle = reverse("write-off", args=[request.pk])
    assert words(operator.post(settle, from_a_page()), "h1") == "Settle the 1 spot owed to Bakery?"
    assert owed(channel) == 1
    for _ in range(2):
        page = operator.post(settle, {"confirm": "1"}, follow=True)
        assert "Nothing is owed to Bakery now." in words(page, "body")
    assert owed(channel) == 0


def test_the_statement_adds_it_all_up(channel, fail, sign_in, fairslot):
    bakery = order(channel, "Bakery", 14, campaign="Summer").advertiser
    advertise("Bakery", "=1+1 <b>free</b>")
    monday, tuesday, *_ = air_week(channel)
    fail(monday, 1)
    fail(tuesday, 2, Outcome.AIRED)
    client, url = sign_in(bakery), reverse("statement", args=[bakery.pk])
    page = client.get(url, period := {"first": MONDAY, "last": WEEK[-1]})
    figures = "Ordered 14 Planned 14 Aired 2 Cut short 0 Missed 1 Unconfirmed 1 To come 10 Owed 1"
    assert words(page, ".figures") == figures
    assert "2 aired, 1 unconfirmed, 10 still to come" in words(page, ".promise")
    assert [words(page, "tbody").count(each) for each in ("Unconfirmed", "To come")] == [1, 10]
    assert "=1+1 <b>free</b>" in words(page)
    assert not soup(page).select("main b")

    text = fairslot("export", "--channel", "fm", "--date", MONDAY, "--days", 7, "--format", "statement")
    assert client.get(url, period | {"format": "csv"}).getvalue().decode("utf-8-sig") == text
    first, *rest = csv.DictReader(io.StringIO(text))
    assert len(rest) == 13
    assert first == {
        "planned": monday.day.local(monday.slots.first().start).isoformat(),
        "aired": "",
        "seconds": "30",
        "advertiser": "Bakery",
        "campaign": "Summer",
        "advertisement": "'=1+1 <b>free</b>",
        "outcome": "missed",
        "source": "operator@example.org",
    }
    assert "The last day is before the first day." in words(
        client.get(url, {"first": WEEK[1], "last": MONDAY})
    )
