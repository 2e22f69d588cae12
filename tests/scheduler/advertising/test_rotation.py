"""Which advertisement each slot carries."""

from collections import Counter, defaultdict
from datetime import timedelta

import pytest

from scheduler.models import Advertiser, Status
from scheduler.workflows.advertising import advertisements, empty_slots, rotation
from scheduler.workflows.files.exporting import export
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales.advertisers import save_advertiser
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, advertise, air, air_week, ask, order, plan
from tests.scheduler.pages import words


def carried(schedule):
    return [str(slot.advertisement or "") for slot in schedule.slots.all()]


def carts(channel):
    return [int(line[10:16]) for line in export(channel, "rivendell", MONDAY).content.splitlines()]


def test_advertisements_take_turns_by_their_rotation_across_days(channel, bakery):
    for title, turns in {"Rolls": 4, "Cakes": 2, "Pies": 1}.items():
        advertise("Bakery", title, rotation=turns)
    week = [title for schedule in air_week(channel) for title in carried(schedule)]
    assert Counter(week) == {"Rolls": 24, "Cakes": 12, "Pies": 6}
    assert set(week[:7]) == {"Rolls", "Cakes", "Pies"}


def test_two_advertisements_share_an_orders_mornings_and_afternoons(channel):
    add_breaks(channel, *(f"{hour}:{minute}" for hour in range(24) for minute in (20, 50)))
    order(channel, "Town Fair", 10, "Mon-Fri 06:00 19:00")
    advertise("Town Fair", "Rides")
    advertise("Town Fair", "Food stalls")
    days = [air(channel, on, effort="quick") for on in WEEK[:4]]
    slots = [slot for day in days for slot in day.slots.all()]
    mornings = Counter(str(slot.advertisement) for slot in slots if slot.start < 6 * 3600)
    assert Counter(str(slot.advertisement) for slot in slots) == {"Rides": 4, "Food stalls": 4}
    assert abs(mornings["Rides"] - mornings["Food stalls"]) <= 1


@pytest.mark.parametrize(
    ("turns", "weekdays", "hours"),
    [
        pytest.param([1, 1], 5, [[7, 17]], id="morning and afternoon"),
        pytest.param([1, 1, 1], 7, [[7, 12, 17]], id="three by three"),
        pytest.param([2, 1], 7, [[7, 12, 17]], id="unequal turns"),
        pytest.param([3, 2, 1], 5, [[6, 8, 11, 14, 17, 21]], id="a round a day"),
        pytest.param([1, 1], 7, [[7], [17]], id="one spot that moves"),
        pytest.param([1, 1], 7, [[7, 12], [7, 17]], id="only the second spot moves"),
        pytest.param([1, 1], 6, [[7]], id="six days a week"),
        pytest.param([1] * 5, 5, [[7]], id="as many as there are weekdays"),
        pytest.param([1, 1], 1, [[7]], id="once a week"),
    ],
)
@pytest.mark.slow
@pytest.mark.one_database
def test_turns_hold_in_all_at_every_hour_and_on_every_weekday(channel, turns, weekdays, hours):
    """`hours` lists the spots of one day after another, and then begins again."""
    copy = [advertise("Fair", f"Copy {number}", rotation=own) for number, own in enumerate(turns)]
    fair, library, heard = Advertiser.objects.get(), rotation.Library(), defaultdict(Counter)
    dates = [on + timedelta(weeks=week) for week in range(12) for on in WEEK[:weekdays]]
    for number, on in enumerate(dates):
        day = channel.schedules.create(
            date=on, version=1, status=Status.APPROVED, time_zone="UTC", day_start=channel.day_start
        )
        starts = {hour: (hour - 6) * 3600 for hour in hours[number % len(hours)]}
        slots = {h: day.slots.create(advertiser=fair, start=at, end=at + 30) for h, at in starts.items()}
        rotation.assign(day, slots.values(), library)
        for hour, slot in slots.items():
            for occasion in ("ever", hour, f"{on:%a}"):
                heard[occasion][slot.advertisement] += 1

    for occasion, counts in heard.items():
        off = max(abs(counts[each] - counts.total() * each.rotation / sum(turns)) for each in copy)
        assert off < (1 if occasion == "ever" else 2.5), occasion


def test_only_an_approved_one_of_the_right_length_and_dates_airs(channel, bakery):
    advertise("Bakery", "Waiting", script="Hello", by_operator=False)
    advertise("Bakery", "Short", length=15)
    advertise("Bakery", "Ended", last_day=MONDAY.replace(day=18))
    advertise("Bakery", "From Tuesday", first_day=WEEK[1])
    advertise("Bakery", "Of another campaign", campaign="Easter")
    assert set(carried(air(channel))) == {""}
    assert set(carried(air(channel, WEEK[1]))) == {"From Tuesday"}


def test_a_campaigns_own_goes_before_a_general_one(channel):
    add_breaks(channel, "07:20", "15:20", length=30)
    ask(channel, "Bakery", "daily 07:00 08:00", campaign="Rolls")
    ask(channel, "Bakery", "daily 15:00 16:00", campaign="Cakes")
    advertise("Bakery", "General")
    advertise("Bakery", "Birthdays", campaign="cakes")
    assert carried(air(channel)) == ["General", "Birthdays"]


def test_new_copy_changes_only_the_slots_that_have_not_aired(channel, bakery, set_now):
    old = advertise("Bakery", "Old")
    schedule = air(channel)
    set_now("2027-07-19T09:00+01:00")
    new = advertise("Bakery", "New", script="Hello", by_operator=False)
    assert set(carried(schedule)) == {"Old"}
    advertisements.decide(new, approved=True)
    advertisements.withdraw(old)
    assert carried(schedule) == ["Old"] * 2 + ["New"] * 4
    assert carried(air(channel)) == ["Old"] * 2 + ["New"] * 4


def test_changing_a_cart_leaves_past_logs_alone(channel, bakery, set_now):
    bakery.cart = "1"
    save_advertiser(bakery)
    air(channel)
    set_now("2027-07-19T08:00+01:00")
    bakery.cart = "2"
    save_advertiser(bakery)
    set_now("2027-07-19T09:00+01:00")
    table = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,cart\n"
    load("requests", channel, f"{table}Bakery,2027-01-01,2027-12-31,daily,00:00,24:00,30,yes,3".encode())
    set_now("2027-07-19T10:00+01:00")
    rolls = advertise("Bakery", "Rolls", cart="4")
    set_now("2027-07-19T11:00+01:00")
    rolls.cart = "5"
    advertisements.save(rolls, by_operator=True)
    assert carts(channel) == [1, 2, 3, 4, 5, 5]


def test_slots_without_one_are_flagged_only_where_advertisements_are_used(channel, bakery, operator):
    ask(channel, "Cinema", "daily 07:00 08:00")
    draft = plan(channel)
    assert empty_slots.warnings([draft]) == {}
    advertise("Cinema", "Films")
    warning = "5 slots have no approved advertisement: Bakery (30 s)."
    assert warning in words(operator.get(draft.get_absolute_url()))
    assert warning.partition(":")[0] in words(operator.get(channel.get_absolute_url(), {"from": MONDAY}))
    advertise("Bakery", "Rolls")
    assert empty_slots.warnings([draft]) == {}
