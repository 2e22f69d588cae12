"""What an operator sees and does while several days ahead are planned, or planned again."""

from collections import Counter
from datetime import timedelta
from random import Random

import pytest
from django.core.management import CommandError
from django.urls import reverse

from scheduler.clock import dates_from
from scheduler.models import Daypart, Schedule, Status
from scheduler.workflows.changing import blocks
from scheduler.workflows.planning import runs
from scheduler.workflows.planning.for_sale import spots_for_sale
from scheduler.workflows.review import approval, editing
from scheduler.workflows.review.gains import gains
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    air,
    air_week,
    ask,
    block,
    order,
    plan,
    plan_days,
)
from tests.scheduler.pages import filled_in, from_a_page, today, words

SUNDAY = MONDAY - timedelta(days=1)


@pytest.fixture
def channel(channel, set_now):
    set_now(f"{SUNDAY}T12:00Z")
    add_breaks(channel, "08:20", "09:20", "10:20", length=60)
    return channel


def test_today_sees_however_far_ahead_and_its_button_plans_all_of_it(channel, operator):
    ask(channel, "Cinema", first=WEEK[2], whole_spots=True)
    later = dates_from(MONDAY + timedelta(days=21), 7)
    approval.approve_all(plan_days(channel, later, effort="quick"))
    order(channel, "Bakery", 20, first=later[0])
    assert "7 approved days have been overtaken" in today(operator)
    operator.post(*filled_in(operator.get("/today/"), "Plan them again"))
    for queued in Schedule.objects.filter(status=Status.QUEUED):
        runs.run(queued.pk)
    assert today(operator, "h2") == "7 drafts wait for you"
    page = operator.get(reverse("drafts", args=["fm"]))
    assert words(page, "#gains tbody") == "Cinema 42 -20 Bakery 0 +20"
    operator.post(*filled_in(page, "Approve"))
    assert today(operator) == ""


def test_today_is_not_quiet_until_a_blocked_weeks_new_drafts_are_approved(channel, operator):
    order(channel, "Bakery", 14)
    air(channel, SUNDAY)
    air_week(channel)
    block(channel, WEEK[2])
    assert "2 days need planning" in today(operator)
    plan_days(channel, WEEK[3:], effort="quick")
    assert today(operator, "h2") == "4 drafts wait for you"


def test_a_promise_that_was_made_up_for_is_no_longer_said_to_be_cut(channel, operator):
    order(channel, "Bakery", 14)
    for on in WEEK[3:]:
        block(channel, on)
    [monday, *_] = air_week(channel)
    board = f"/channels/fm/?from={MONDAY}"
    assert "cannot be kept in full" in words(operator.get(board))
    for each in channel.blocks.all():
        blocks.remove(each)
    approval.approve_all(plan_days(channel, WEEK[3:]))
    assert "cannot be kept" not in words(operator.get(board))
    assert "cannot hold" not in words(operator.get(monday.get_absolute_url()))


def test_a_moved_slot_that_is_pinned_and_kept_is_not_said_to_be_undone(channel, operator):
    ask(channel, "Cinema", whole_spots=True, max_total=30)
    draft = plan(channel)
    free = next(start for start, _ in draft.breaks if start != draft.slots.get().start)
    editing.pin(draft.slots.get(start=editing.move(draft, 0, draft.slots.get().start, free).start))
    approval.approve(draft)
    ask(channel, "Bakery", whole_spots=True, max_total=30)
    assert "undoes" not in words(operator.get(plan(channel).get_absolute_url()))


def test_today_names_only_the_latest_change_of_each_cause(channel, operator):
    air(channel, WEEK[3])
    for hours in ("08:00 09:00", "09:00 10:00"):
        ask(channel, "Bakery", f"daily {hours}")
    said = today(operator, ".overtaken")
    assert (said.count("Filed the request"), "line 2" in said) == (1, True)


def test_planning_past_the_week_page_leads_to_all_of_the_drafts(channel, operator):
    ask(channel, "Cinema")
    answer = operator.post(
        "/channels/fm/",
        {
            "action": "plan",
            "first": WEEK[3],
            "last": WEEK[6] + timedelta(days=3),
            "method": "best",
            "effort": "quick",
        },
    )
    assert answer.url == reverse("drafts", args=["fm"])


def test_approvals_are_taken_back_for_several_days_or_for_none(channel, operator, fairslot, set_now):
    ask(channel, "Cinema")
    air_week(channel)
    set_now(f"{MONDAY}T12:00Z")
    with pytest.raises(CommandError, match="has begun"):
        fairslot("unapprove", "--channel", "fm", "--date", MONDAY, "--days", 3)
    fairslot("unapprove", "--channel", "fm", "--date", WEEK[1], "--days", 2)
    span = from_a_page(**{"back-first": WEEK[2], "back-last": WEEK[5]})
    question = operator.post(reverse("unapprove-days", args=["fm"]), span)
    assert channel.schedules.approved().count() == 5
    operator.post(*filled_in(question, "Take back"))
    assert [version.date for version in channel.schedules.approved()] == [MONDAY, WEEK[6]]


def test_for_sale_spreads_flexible_spots_over_their_dayparts(channel, operator):
    add_breaks(channel, "19:20", "20:20", "21:20", length=60)
    order(channel, "Bakery", 14)
    cells = Counter()
    for day in spots_for_sale(channel, WEEK, list(Daypart.objects.all()), 30):
        cells.update({part.name: spots.room - spots.for_sale for part, spots in day.parts.items()})
    assert cells["Evening"] == 7


@pytest.mark.slow
@pytest.mark.one_database
@pytest.mark.parametrize("seed", [0])
def test_one_added_promise_leaves_nine_in_ten_of_the_other_spots_in_their_breaks(channel, seed):
    random, days = Random(seed), dates_from(MONDAY, 14)
    add_breaks(
        channel,
        *(f"{hour}:50" for hour in range(6, 22)),
        *(f"{hour}:20" for hour in range(11, 20)),
        length=90,
    )
    for number in range(20):
        opens = random.randrange(6, 17)
        hours, length = (
            f"daily {opens:02}:00 {opens + random.randrange(3, 7):02}:00",
            random.choice([15, 30, 30, 60]),
        )
        if number % 2:
            order(
                channel,
                f"Shop {number}",
                random.randrange(5, 25),
                hours,
                promised=number % 4 == 1,
                min_length=length,
            )
        else:
            ask(
                channel,
                f"Shop {number}",
                hours,
                first=MONDAY,
                min_length=length,
                whole_spots=True,
                max_per_break=1,
            )
    assert approval.approve_all(plan_days(channel, days)) == {}
    order(channel, "Fair", 14, "daily 07:00 19:00")
    others = [gain for gain in gains(plan_days(channel, days)) if gain.party.name != "Fair"]
    kept = sum(min(gain.before, gain.after) - gain.moved for gain in others)
    assert kept >= 0.9 * sum(gain.before for gain in others)
