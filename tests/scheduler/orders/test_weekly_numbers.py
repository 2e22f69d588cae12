"""How an order's number is divided among the days of its week."""

from datetime import timedelta

import pytest

from scheduler.errors import Refused
from scheduler.models import Request, Schedule, Slot, Status
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.review import approval, editing
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_channel,
    air_week,
    ask,
    daily,
    order,
    plan,
    plan_days,
    slots_of,
)


@pytest.mark.parametrize("promised", [True, False])
@pytest.mark.one_database
def test_a_number_is_spread_evenly(channel, promised):
    order(channel, "Bakery", 20, promised=promised)
    ask(channel, "Cinema", whole_spots=True)
    assert sorted(daily(plan_days(channel, WEEK), "Bakery")) == [2, 3, 3, 3, 3, 3, 3]


def test_a_few_spots_fall_on_days_that_lie_apart_and_the_other_days_raise_no_alarm(channel):
    order(channel, "Bakery", 3)
    drafts = plan_days(channel, WEEK)
    assert "11" not in "".join(map(str, 2 * daily(drafts, "Bakery")))
    assert sum(daily(drafts, "Bakery")) == 3
    assert not any(share.is_short for draft in drafts for share in draft.shares.all())


@pytest.mark.parametrize("promised", [True, False])
def test_if_friday_is_full_the_days_before_it_carry_more(channel, promised):
    order(channel, "Bakery", 16, "Mon-Fri 06:00 12:00", promised=promised)
    order(channel, "Market", 8, "Fri 06:00 12:00", max_per_break=2)
    drafts = [plan(channel, on) for on in WEEK[:5]]
    assert (daily(drafts, "Bakery"), daily(drafts, "Market")) == ([4, 4, 4, 4, 0], [0, 0, 0, 0, 8])


def test_promises_come_first_and_the_rest_is_shared_fairly(channel):
    order(channel, "Bakery", 42, max_per_break=2)
    for name in ("Cinema", "Garage"):
        ask(channel, name, whole_spots=True)
    draft = plan(channel)
    assert [daily([draft], name) for name in ("Bakery", "Cinema", "Garage")] == [[6], [1], [1]]


def test_an_oversold_week_cuts_promises_in_proportion_and_says_whose_and_why(channel, fairslot):
    order(channel, "Bakery", 63, max_per_break=2)
    order(channel, "Cinema", 21, max_per_break=2)
    output = fairslot("plan", "--channel", "fm", "--date", MONDAY, "--days", 7, "--here")
    drafts = Schedule.objects.all()
    assert (sum(daily(drafts, "Bakery")), sum(daily(drafts, "Cinema"))) == (42, 14)
    assert (
        "Cinema: This week has room for about 14 of the 21 spots promised. More is promised in its" in output
    )
    assert "Bakery has 42 of the 63 spots that were promised." in output


@pytest.mark.parametrize(
    ("window", "first", "last", "numbers"),
    [
        ("daily 06:00 12:00", 2, 30, [0, 14]),
        ("Mon-Fri 06:00 12:00", 2, 30, [0, 12]),
        ("Mon-Fri 06:00 12:00", 5, 30, [0, 0]),
        ("Mon-Fri 00:00 24:00", 0, 4, [0, 20]),
        ("daily 00:00 24:00", 0, 6, [0, 20]),
        ("daily 01:00 05:00", 0, 6, [3, 17]),  # Monday's small hours are in Sunday's broadcast day
    ],
)
def test_a_part_week_gets_its_part_of_the_days_that_it_asks_for(channel, window, first, last, numbers):
    order(channel, "Bakery", 20, window, first=MONDAY + timedelta(first), last=MONDAY + timedelta(last))
    weeks = [week_of(channel, monday) for monday in (MONDAY - timedelta(7), MONDAY)]
    assert [sum(each.number for each in week) for week in weeks] == numbers


def test_a_day_that_has_passed_unplanned_leaves_its_part_to_the_days_after_it(channel, set_now):
    order(channel, "Bakery", 15)
    plan(channel)  # never approved, so it never aired
    set_now("2027-07-20T12:00Z")
    assert daily(plan_days(channel, WEEK[2:]), "Bakery") == [3] * 5


def test_small_promises_are_cut_no_less_than_large_ones(channel):
    for name, spots in {"A": 14, "B": 4, "C": 4, "D": 6}.items():
        order(channel, name, spots, "daily 07:00 08:00")
    drafts = plan_days(channel, WEEK)
    assert [sum(daily(drafts, name)) for name in "ABCD"] == [7, 2, 2, 3]


def test_the_parts_of_a_week_add_up_to_its_number(channel):
    for on in WEEK:
        order(channel, "Bakery", 4, first=on, last=on)
    assert sum(each.number for each in week_of(channel, MONDAY)) == 4


def test_no_order_is_placed_in_hours_that_have_passed(channel, set_now):
    order(channel, "Bakery", 8)
    set_now("2027-07-24T08:00Z")
    saturday, sunday = plan_days(channel, WEEK[5:])
    assert ([start[:2] for _, start, _ in slots_of(saturday)], sunday.slots.count()) == (["09", "10"], 4)


@pytest.mark.one_database
def test_a_day_on_the_air_counts_what_has_aired(channel, set_now):
    order(channel, "Bakery", 21)
    before = air_week(channel)
    set_now("2027-07-21T08:00Z")
    after = plan_days(channel, WEEK[2:])
    assert [slots_of(draft) for draft in after] == [slots_of(version) for version in before[2:]]


@pytest.mark.slow
@pytest.mark.parametrize("number", [7, 28])
@pytest.mark.one_database
def test_an_order_that_changes_after_approval_is_spread_again(channel, number):
    order(channel, "Bakery", 14)
    approved = air_week(channel)
    Request.objects.update(spots_per_week=number)
    assert "Changed request or rules: Bakery" in out_of_date.why(approved[0])
    drafts = plan_days(channel, WEEK)
    for draft in drafts:
        approval.approve(draft)
    assert daily(drafts, "Bakery") == [number // 7] * 7


@pytest.mark.one_database
def test_days_between_which_spots_have_moved_are_approved_together(channel):
    order(channel, "Bakery", 14)
    air_week(channel)
    order(channel, "Market", 8, "Fri 06:00 12:00", max_per_break=2)
    drafts = plan_days(channel, WEEK)
    fuller = next(draft for draft in drafts if daily([draft], "Bakery") == [3])
    with pytest.raises(Refused, match="Bakery would have 15 spots in the week from 2027-07-19"):
        approval.approve(fuller)
    assert approval.approve_all(drafts) == {}
    assert (sum(daily(drafts, "Bakery")), sum(daily(drafts, "Market"))) == (14, 8)


def test_a_spot_cannot_be_added_by_hand_beyond_the_order(channel):
    bakery = order(channel, "Bakery", 7).advertiser
    monday, tuesday, *_ = plan_days(channel, WEEK)
    start = next(a for a, b in monday.problem["breaks"] if not monday.slots.filter(start__range=(a, b)))
    extra = Slot(advertiser=bakery, start=start, end=start + 30)
    with pytest.raises(Refused, match=r"would have 8 spots .* its order is for 7"):
        editing.change_slot(monday, 0, None, extra)
    editing.change_slot(tuesday, 0, tuesday.slots.get(), None)
    editing.change_slot(monday, 0, None, extra)
    assert daily([monday, tuesday], "Bakery") == [2, 0]


def test_pins_count_towards_the_order_and_cannot_pass_it(channel):
    order(channel, "Bakery", 14)
    for slot in plan(channel).slots.all():
        editing.pin(slot)
    Request.objects.update(spots_per_week=2)
    assert daily(plan_days(channel, WEEK[::-1][:1] + WEEK[:1]), "Bakery") == [0, 2]
    Request.objects.update(spots_per_week=1)
    failed = plan(channel)
    assert (failed.status, "its order is for 1" in failed.note) == (Status.FAILED, True)


def test_like_days_do_not_get_the_same_log(channel):
    for name in ("Bakery", "Cinema", "Garage"):
        order(channel, name, 14)
    assert len({tuple(slots_of(draft)) for draft in plan_days(channel, WEEK)}) > 4


def test_an_order_is_met_on_a_channel_without_breaks(db):
    order(channel := add_channel("all"), "Bakery", 14, "daily 10:00 10:05")
    ask(channel, "Cinema", "daily 10:00 11:00", min_length=600)
    assert daily(plan_days(channel, WEEK[:2]), "Bakery") == [2, 2]


def test_a_week_that_only_the_solver_can_pack_is_met(db):
    """Each day has a break of 50 s and one of 60 s. Only 20 + 30 and 15 + 45 use them both."""
    channel = add_channel("tight")
    channel.breaks.create(days=127, start="07:20", length=50)
    channel.breaks.create(days=127, start="08:20", length=60)
    for length in (15, 20, 30, 45):
        order(channel, f"{length} s", 7, min_length=length)
    assert [draft.slots.count() for draft in plan_days(channel, WEEK)] == [4] * 7
