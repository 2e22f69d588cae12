"""What the week's planner takes from other weeks, and what it leaves alone."""

from random import Random

import pytest

from scheduler.clock import dates_from
from scheduler.models import Request, Schedule
from scheduler.workflows.planning import balances, estimate
from scheduler.workflows.planning.week.day_quotas import quotas_for
from scheduler.workflows.planning.week.open_days import Week
from tests.scheduler.builders import MONDAY, WEEK, air_week, ask, daily, order, plan, plan_days, slots_of


def test_odd_spots_go_round_the_weekdays(channel):
    order(channel, "Bakery", 1, "Mon-Wed 06:00 12:00")
    dates = [on for on in dates_from(MONDAY, 21) if on.weekday() < 3]
    spots = daily(plan_days(channel, dates), "Bakery")
    assert [sum(spots[weekday::3]) for weekday in range(3)] == [1, 1, 1]


def test_an_advertiser_that_is_ahead_in_any_campaign_waits_but_keeps_its_chance(channel, monkeypatch):
    bakery, cinema = (
        order(channel, name, 56, promised=False, max_per_break=2) for name in ("Bakery", "Cinema")
    )
    ahead = {(bakery.advertiser_id, ""): -1000, (bakery.advertiser_id, "ended"): -1000}
    monkeypatch.setattr(balances, "before", lambda channel, on: ahead)
    quotas = quotas_for(Schedule(channel=channel, date=MONDAY), Week(channel, MONDAY))
    assert [quotas[request.party][:2] for request in (bakery, cinema)] == [(0, 8), (8, 0)]
    assert estimate.estimate(cinema, list(cinema.windows.all()), MONDAY).seconds == 56 * 30


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.one_database
def test_planning_a_crowded_week_or_day_again_moves_nothing(channel, seed):
    random = Random(seed)
    for number in range(9):
        opens, length = random.randint(7, 9), random.choice([15, 30, 30, 60])
        hours = (
            f"{random.choice(['daily', 'daily', 'Mon-Fri'])} {opens}:00 {random.randint(opens + 1, 11)}:00"
        )
        if number < 7:
            order(
                channel,
                f"Shop {number}",
                random.choice([3, 5, 9]),
                hours,
                promised=number < 2,
                min_length=length,
            )
        else:
            ask(channel, f"Shop {number}", hours, min_length=length, whole_spots=number == 7)
    approved = air_week(channel)
    assert any(
        sum(daily(approved, r.advertiser.name)) < (r.spots_per_week or 0) for r in Request.objects.all()
    )
    assert slots_of(plan(channel, WEEK[2])) == slots_of(approved[2])
    assert list(map(slots_of, plan_days(channel, WEEK))) == list(map(slots_of, approved))
