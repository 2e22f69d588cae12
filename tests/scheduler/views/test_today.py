"""What Today says, and when it keeps quiet. The browser tests press its buttons."""

import pytest
from django.urls import reverse

from scheduler.models import Outcome
from scheduler.workflows import change_log
from scheduler.workflows.airing.marking import mark
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, add_channel, air, air_week, ask, order, plan
from tests.scheduler.pages import words


@pytest.fixture
def today(operator, channel, set_now):
    add_breaks(channel, "10:20", "11:20", length=30)
    set_now("2027-07-19T07:00+01:00")
    return lambda selector="": words(operator.get("/", follow=True), f".items {selector}")


def test_a_station_with_nothing_to_do_is_told_so(today, channel, operator):
    assert today() == ""
    ask(channel, "Bakery")
    air_week(channel)
    assert "Nothing needs you now" in words(operator.get(reverse("today")))


def test_tomorrow_until_it_is_approved_on_every_channel(today, channel):
    ask(channel, "Bakery")
    ask(add_channel("am"), "Bakery", "Tue 10:00 11:00")
    air(channel)
    assert today("h2") == "Tomorrow is not approved on AM Tomorrow is not approved on FM"
    plan(channel, WEEK[1])
    assert "Tue 20 Jul 2027 has a draft that waits for you. Review the draft" in today()
    ask(channel, "Cinema", "Tue 10:00 11:00")
    assert "has a draft that is out of date. Plan tomorrow" in today()


def test_an_overtaken_day_says_who_changed_what(today, channel, sign_in, set_now):
    bakery = ask(channel, "Bakery")
    set_now("2027-07-19T07:01+01:00")
    air_week(channel)
    ask(channel, "Florist", first=MONDAY.replace(month=9))
    with change_log.acting_as(sign_in(bakery.advertiser).user.pk):
        ask(channel, "Bakery", "Tue Wed 10:00 11:00", campaign="Cakes")
    said = today(".overtaken")
    assert "2 approved days have been overtaken by a change Tue 20 Jul 2027; Wed 21 Jul 2027." in said
    assert f"advertiser{bakery.advertiser_id}@example.org, Mon 19 Jul 2027, 07:01 BST: " in said
    assert (said.count("BST"), "Bakery (Cakes)" in said, "Florist" in said) == (1, True, False)


def test_a_promise_is_at_risk_only_if_it_is_cut_or_has_no_day_left(today, channel):
    order(channel, "Bakery", 10)
    plan(channel)
    assert today(".promises") == ""
    order(channel, "Cinema", 10)
    plan(channel)
    assert "2 promises are at risk Week from Mon 19 Jul 2027: Bakery will not get its 10 spots;" in today(
        ".promises"
    )


@pytest.mark.parametrize(("promised", "asks"), [(True, True), (False, False)])
def test_a_log_is_asked_for_where_proof_matters(today, channel, set_now, operator, promised, asks):
    order(channel, "Bakery", 7, promised=promised)
    monday = air(channel)
    set_now("2027-07-20T07:00+01:00")
    assert bool(today(".logs")) == asks
    mark(channel, MONDAY, [slot.start for slot in monday.slots.all()], Outcome.AIRED, operator.user)
    assert today(".logs") == ""
