"""Which earlier days count when advertisers take turns."""

from collections import Counter

import pytest

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Advertiser, Slot
from scheduler.workflows.review import editing
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan, slots_of

TUESDAY = MONDAY + ONE_DAY


def rivals(channel, names, break_length):
    add_breaks(channel, "10:20", length=break_length)
    for name in names:
        ask(channel, name, whole_spots=True, max_per_break=1)


def behind(schedule):
    return [entry["name"] for entry in schedule.problem["advertisers"] if entry["balance"] > 0]


def test_drafts_planned_one_at_a_time_take_turns(channel):
    rivals(channel, ["Bakery", "Cinema", "Florist"], 60)
    days = [plan(channel, on) for on in dates_from(MONDAY, 6)]
    heard = Counter(name for day in days for name, _, _ in slots_of(day))
    assert heard == {"Bakery": 4, "Cinema": 4, "Florist": 4}


@pytest.mark.parametrize(("now", "draft_counts"), [("2027-07-18T12:00Z", True), ("2027-07-20T05:00Z", False)])
def test_the_newest_draft_counts_until_its_day_is_over(channel, set_now, now, draft_counts):
    rivals(channel, ["Bakery", "Cinema"], 30)
    on_air = air(channel).slots.get()
    other = Advertiser.objects.exclude(pk=on_air.advertiser_id).get()
    plan(channel)
    newest = plan(channel)
    editing.change_slot(newest, 0, on_air, Slot(advertiser=other, start=on_air.start, end=on_air.end))
    set_now(now)
    assert behind(plan(channel, TUESDAY)) == [on_air.advertiser.name if draft_counts else other.name]


def test_drafts_of_the_past_count_when_the_past_is_planned(channel, set_now):
    rivals(channel, ["Bakery", "Cinema"], 30)
    set_now("2027-08-01T12:00Z")
    assert {slots_of(plan(channel, on))[0][0] for on in (MONDAY, TUESDAY)} == {"Bakery", "Cinema"}
