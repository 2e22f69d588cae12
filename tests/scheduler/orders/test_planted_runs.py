"""Numbers that can all be met, because they are read off a schedule that is then thrown away."""

from collections import Counter
from datetime import date, time, timedelta
from random import Random

import pytest

from scheduler.clock import dates_from
from scheduler.models import Request, Slot, Status
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.review import approval
from scheduler.workflows.station.day_inputs import inputs_for
from tests.scheduler.builders import add_breaks, add_channel, ask, plan_days, run
from tests.scheduler.orders.planted import DAYS, book

# London's clocks change on 28 March and 31 October.
STARTS = [date(2027, 3, 11), date(2027, 10, 12), date(2027, 4, 1)]
HOURS = ["06:00 10:00", "07:00 09:00", "06:00 13:00", "22:00 03:00"]


def station(slug="fm"):
    channel = add_channel(slug)
    add_breaks(channel, "06:20", "07:20", "08:20", "09:20", "12:20", "23:20", length=60)
    return channel


def plant(random, first, length, slug):
    """Runs, a promise for each day that crowds a week, and blocks that may close several days."""
    channel, last = station(slug), first + timedelta(days=length - 1)
    for closed in (random.randrange(length), length - random.randrange(1, 6)):
        since, days = first + timedelta(days=closed), timedelta(days=random.choice([0, 1, 4]))
        channel.blocks.get_or_create(first_day=since, start=time(6), last_day=since + days, end=time(23, 59))
    for number in range(5):
        begins, ends = (timedelta(days=random.choice([0, 0, 3, 9])) for _ in "be")
        hours = f"{random.choice([*DAYS, 'daily'])} {random.choice(HOURS)}"
        ask(
            channel,
            f"{slug} {number}",
            hours,
            first=first + begins,
            last=last - ends,
            whole_spots=True,
            max_per_break=1,
        )
    booked = book(random, inputs_for(channel, dates_from(first - timedelta(days=1), length + 1)).values())
    for request in channel.requests.all():
        number = booked[request]
        changes = (
            {"spots_in_all": number, "promised": True} if number else {"withdrawn_at": "2027-01-01T00:00Z"}
        )
        Request.objects.filter(pk=request.pk).update(**changes)
    return channel, +booked


def live(channel, first, length, set_now, at_a_time):
    """Plans and approves so many days at a time, each time on their eve."""
    days = dates_from(first, length)
    for start in range(0, length, at_a_time):
        set_now(f"{days[start] - timedelta(days=1)}T12:00Z")
        assert approval.approve_all(plan_days(channel, days[start : start + at_a_time], effort="quick")) == {}
    set_now(f"{days[-1] + timedelta(days=2)}T12:00Z")


def aired(channel, **chosen):
    return Slot.objects.filter(schedule__channel=channel, schedule__status=Status.APPROVED, **chosen)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "at_a_time"), [(0, 1), (1, 7), (2, 30)])
def test_every_number_is_met_exactly(db, set_now, seed, at_a_time):
    random, first = Random(seed), STARTS[seed % 3]
    channel, booked = plant(random, first, length := random.choice([21, 24]), "fm")
    live(channel, first, length, set_now, at_a_time)
    assert Counter(slot.request for slot in aired(channel)) == booked
    assert settling_debts.owing(channel) == []


@pytest.mark.slow
@pytest.mark.one_database
@pytest.mark.parametrize("at_a_time", [1, 30])
def test_an_undisturbed_run_keeps_an_even_pace_and_filler_costs_nobody_a_spot(db, set_now, at_a_time):
    first, heard = STARTS[0], []
    days = dates_from(first, 23)
    for slug in ("fm", "am"):
        set_now("2027-03-01T00:00Z")
        channel = station(slug)
        runs = [run(channel, f"Shop {n}", n, first, days[-1]) for n in (4, 37, 100)]
        ask(channel, "Cinema", "daily 06:00 09:00", first=first, whole_spots=True, max_per_break=1)
        if slug == "am":
            ask(channel, "Appeal", first=first, whole_spots=True, filler=True)
            ask(
                channel, "Shop 37", first=first, whole_spots=True, filler=True, as_line=True, spots_per_week=9
            )
        live(channel, first, len(days), set_now, at_a_time)
        paid = aired(channel, request__filler=False).order_by("schedule__date", "start")
        heard.append(Counter(paid.values_list("schedule__date", "advertiser")))
        for request in runs:
            by_day, so_far = (
                Counter(aired(channel, request=request).values_list("schedule__date", flat=True)),
                0,
            )
            for gone, on in enumerate(days, 1):
                so_far += by_day[on]
                assert abs(so_far - request.spots_in_all * gone / len(days)) <= 3
            assert so_far == request.spots_in_all
    assert heard[0] == heard[1]
    assert aired(channel).count() == 12 * len(days)
    assert 0 < aired(channel, request__filler=True, line=2).count() <= 9 * len(days) / 7 + 1
