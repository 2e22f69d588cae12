"""Which advertisement each slot carries."""

from collections import Counter

from scheduler.workflows.advertising import advertisements, lacking
from scheduler.workflows.files.exporting import export
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales.advertisers import save_advertiser
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, advertise, air, air_week, ask, plan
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
    bakery.cart = 1
    save_advertiser(bakery)
    air(channel)
    set_now("2027-07-19T08:00+01:00")
    bakery.cart = 2
    save_advertiser(bakery)
    set_now("2027-07-19T09:00+01:00")
    table = "advertiser,first_day,last_day,days,from,to,min_length,whole_spots,cart\n"
    load("requests", channel, f"{table}Bakery,2027-01-01,2027-12-31,daily,00:00,24:00,30,yes,3".encode())
    set_now("2027-07-19T10:00+01:00")
    rolls = advertise("Bakery", "Rolls", cart=4)
    set_now("2027-07-19T11:00+01:00")
    rolls.cart = 5
    advertisements.save(rolls, by_operator=True)
    assert carts(channel) == [1, 2, 3, 4, 5, 5]


def test_slots_without_one_are_flagged_only_where_advertisements_are_used(channel, bakery, operator):
    ask(channel, "Cinema", "daily 07:00 08:00")
    draft = plan(channel)
    assert lacking.warnings([draft]) == {}
    advertise("Cinema", "Films")
    warning = "5 slots have no approved advertisement: Bakery (30 s)."
    assert warning in words(operator.get(draft.get_absolute_url()))
    assert warning.partition(":")[0] in words(operator.get(channel.get_absolute_url(), {"from": MONDAY}))
    advertise("Bakery", "Rolls")
    assert lacking.warnings([draft]) == {}
