"""Station rules, from the rows to the slots."""

from collections import Counter
from datetime import date, time

import pytest
from django.urls import reverse

from scheduler.clock import dates_from
from scheduler.errors import Refused
from scheduler.models import Advertiser, Break, Request, Status, TrailEntry
from scheduler.workflows.files import loading
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import requests
from scheduler.workflows.station import channels
from tests.scheduler.builders import MONDAY, add_breaks, add_channel, air, ask, plan, slots_of, window
from tests.scheduler.pages import words

SPOTS = {"whole_spots": True, "max_per_break": 1}
NAMES = ["Bakery", "Cinema", "Florist", "Garage", "Library"]


def spots(schedule):
    return Counter(name for name, _, _ in slots_of(schedule))


def test_five_spots_wanted_in_a_break_of_four(channel):
    add_breaks(channel, "10:20")
    for name in NAMES:
        ask(channel, name, **SPOTS)
    draft = plan(channel)
    assert [(at, length) for _, at, length in slots_of(draft)] == [
        (at, 30) for at in ("10:20:00", "10:20:30", "10:21:00", "10:21:30")
    ]
    waiting = draft.shares.get(airtime=0)
    assert (waiting.is_waiting, waiting.is_short, waiting.shortfall) == (
        True,
        False,
        pytest.approx(24, abs=0.1),
    )
    assert "another advertiser's turn" in waiting.reason


def test_every_column_of_a_file_reaches_the_problem(channel):
    add_breaks(channel, "10:20")
    table = (
        b"advertiser,first_day,last_day,days,from,to,min_length,whole_spots,max_per_break,max_total,weight,category,cart\n"
        b"Garage,2027-01-01,2027-12-31,daily,10:00,11:00,30,yes,2,5 min,3,Car  Dealers,1042\n"
        b"Garage,2027-01-01,2027-12-31,daily,11:00,12:00,30,,,,,,\n"
    )
    loading.load("requests", channel, table)
    assert loading.load("requests", channel, table).unchanged == 1
    assert Advertiser.objects.get().cart == "1042"
    limits = {"min_length": 30, "whole_spots": True, "max_per_break": 2, "max_total": 300}
    limits |= {"balance": 0, "fair_share": 60}
    assert plan(channel).problem["advertisers"] == [
        {"name": "Garage", "windows": [[14400, 21600]], "weight": 3, "category": "car dealers", **limits}
    ]


def test_an_advertiser_cannot_set_what_only_operators_may(sign_in, channel):
    request = ask(channel, "Bakery")
    form = {"first_day": "2027-03-01", "last_day": "2027-03-31", "min_length": "30", "whole_spots": "True"}
    form |= {"windows-TOTAL_FORMS": 1, "windows-INITIAL_FORMS": 0, "max_per_break": 2, "max_total": "3 min"}
    form |= {"windows-0-days": "daily", "windows-0-start": "6", "windows-0-end": "9", "weight": 9, "cart": 7}
    sign_in(request.advertiser).post(request.get_absolute_url(), form)
    assert Request.objects.values_list("min_length", "whole_spots", "max_per_break", "max_total").get() == (
        30,
        True,
        2,
        180,
    )
    assert Advertiser.objects.values_list("weight", "cart").get() == (1, "")


def test_a_limit_per_break_does_not_cap_a_day_without_breaks(channel):
    ask(channel, "Bakery", "daily 10:00 10:02", **SPOTS)
    assert spots(plan(channel)) == {"Bakery": 4}


@pytest.mark.parametrize("in_one_go", [False, True])
@pytest.mark.one_database
def test_like_advertisers_take_turns(channel, in_one_go):
    add_breaks(channel, "10:20", length=60)
    add_breaks(channel, "11:20", length=30, days="Tue Fri")
    for name in NAMES:
        ask(channel, name, **SPOTS)
    dates, counts = dates_from(MONDAY, 12), Counter(dict.fromkeys(NAMES, 0))
    if in_one_go:
        days = queueing.queue(channel, dates, wake_workers=False)
        runs.run(days[1].pk)
        assert not days[1].slots.exists(), "a day waits for the one before it"
        for day in days:
            runs.run(day.pk)
    else:
        days = [air(channel, on) for on in dates]
    for day in days:
        counts.update(spots(day))
        assert max(counts.values()) - min(counts.values()) <= 1
    assert counts.total() == 28


class TestPins:
    @pytest.fixture
    def draft(self, channel):
        add_breaks(channel, "10:20", length=30)
        ask(channel, "Bakery", **SPOTS)
        return plan(channel)

    def test_planning_again_keeps_a_pin(self, operator, channel, draft):
        operator.post(reverse("pin", args=[draft.pk, draft.slots.get().start]))
        add_breaks(channel, "11:20", length=30)
        ask(channel, "Cinema", "daily 10:00 11:00", **SPOTS)
        assert ("Bakery", "10:20:00", 30) in slots_of(plan(channel))
        operator.post(reverse("unpin", args=[channel.pins.get().pk]))
        assert slots_of(plan(channel)) == [("Cinema", "10:20:00", 30), ("Bakery", "11:20:00", 30)]

    def test_a_pin_sent_twice_is_noted_once(self, draft):
        for _ in range(2):
            editing.pin(draft.slots.get())
        assert TrailEntry.objects.filter(text__startswith="Pinned").count() == 1

    def test_the_day_cannot_shift_under_a_pin(self, channel, draft):
        editing.pin(draft.slots.get())
        channel.day_start = time(5)
        with pytest.raises(Refused, match="an approved schedule or a pinned slot"):
            channels.save_channel(channel)

    def test_pins_that_clash_are_refused_by_name(self, channel, draft):
        add_breaks(channel, "11:20", length=30)
        ask(channel, "Cinema", "daily 10:00 11:00", **SPOTS)
        other = plan(channel)
        editing.pin(draft.slots.get())
        with pytest.raises(Refused, match=r"Bakery and Cinema overlap.*10:20:00"):
            editing.pin(other.slots.first())
        assert channel.pins.count() == 1
        with pytest.raises(Refused, match="pinned after this version was planned"):
            approval.approve(other)

    def test_a_pin_that_a_changed_request_rules_out_stops_the_run(self, channel, draft):
        editing.pin(draft.slots.get())
        requests.save_request(Request.objects.get(), [window("daily 15:00 16:00")])
        failed = plan(channel)
        assert (failed.status, "Bakery" in failed.note) == (Status.FAILED, True)


class TestPlanningAgain:
    @pytest.fixture
    def approved(self, channel):
        add_breaks(channel, "08:20", "09:20", "15:20", "16:20", length=60)
        for name in NAMES[:2]:
            ask(channel, name, **SPOTS)
        return air(channel)

    @pytest.mark.parametrize("now", ["2027-01-01T00:00Z", "2027-07-19T12:00Z", "2027-08-01T00:00Z"])
    def test_with_nothing_changed_nothing_moves(self, channel, approved, set_now, now):
        set_now(now)
        assert slots_of(air(channel)) == slots_of(approved)

    @pytest.mark.parametrize(
        "change",
        [
            lambda channel: ask(channel, "Florist", **SPOTS),
            lambda channel: requests.withdraw(Request.objects.first()),
            lambda channel: Request.objects.update(min_length=20, max_total=80),
            lambda channel: Advertiser.objects.update(category="Shops"),
            lambda channel: Break.objects.exclude(start="16:20").delete(),
            lambda channel: add_breaks(channel, "07:20", "17:20"),
        ],
    )
    def test_slots_that_have_aired_never_change(self, channel, approved, set_now, change):
        set_now("2027-07-19T12:00Z")
        change(channel)
        before, after = slots_of(approved), slots_of(air(channel))
        assert [slot for slot in after if slot[1] < "13"] == before[:4]
        assert after[4:] != before[4:]

    def test_a_first_break_does_not_turn_the_hours_gone_into_one(self, channel, set_now):
        ask(channel, "Bakery", "daily 08:00 08:01", "daily 16:00 17:00")
        air(channel)
        set_now("2027-07-19T12:00Z")
        add_breaks(channel, "16:20", length=60)
        again = air(channel)
        assert slots_of(again) == [("Bakery", "08:00:00", 60), ("Bakery", "16:20:00", 60)]
        assert again.problem["breaks"] == [[7200, 7260], [37200, 37260]]

    def test_planning_a_day_on_air_keeps_its_account_and_its_reasons(self, channel, set_now):
        add_breaks(channel, "08:20", length=30)
        add_breaks(channel, "09:20", length=30)
        for name in NAMES[:2]:
            ask(channel, name, "daily 08:00 09:00", **SPOTS)
        before = list(
            air(channel).shares.values_list("name", "usable", "shortfall", "reason").order_by("name")
        )
        set_now("2027-07-19T12:00Z")
        ask(channel, "Florist", "daily 09:00 10:00", **SPOTS)
        *after, late = (
            air(channel).shares.values_list("name", "usable", "shortfall", "reason").order_by("name")
        )
        assert (after, sorted(share[2] for share in after)) == (before, [-15, 15])
        assert late[3] == "The requested times had already aired when this day was planned again."

    def test_a_draft_that_the_day_has_overtaken_is_refused(self, channel, approved, set_now):
        requests.withdraw(Request.objects.first())
        draft = plan(channel)
        set_now("2027-07-19T12:00Z")
        with pytest.raises(Refused, match="already aired"):
            approval.approve(draft)


class TestHourlyLimit:
    @pytest.fixture(autouse=True)
    def _limit(self, channel):
        channel.hourly_limit = 4
        channels.save_channel(channel)
        add_breaks(channel, "10:20", "10:50")

    def test_a_break_counts_in_each_hour_that_it_touches(self, operator, channel):
        form = {"days": "Wed", "start": "09:59", "length": "90"}
        assert "The hour from 10:00 on Wednesdays would hold 4 min 30 s" in words(
            operator.post(reverse("breaks", args=["fm"]), form)
        )
        assert channel.breaks.count() == 2

    def test_dated_breaks_are_checked_in_place_of_the_pattern(self, channel):
        add_breaks(channel, "10:05", on=date(2027, 3, 3), length=240)
        with pytest.raises(Refused, match="10:00 on 2027-03-03"):
            loading.load("breaks", channel, b"date,start,length\n2027-03-03,10:30,1\n")

    def test_it_cannot_be_lowered_below_the_breaks(self, channel):
        channel.hourly_limit = 3
        with pytest.raises(Refused, match="the limit on FM is 3 min"):
            channels.save_channel(channel)

    def test_a_channel_that_sells_its_whole_day_cannot_keep_it(self, db):
        whole_day = add_channel("tv")
        whole_day.hourly_limit = 4
        whole_day.save()
        ask(whole_day, "Bakery")
        failed = plan(whole_day)
        assert (failed.status, "has an hourly limit but no breaks" in failed.note) == (Status.FAILED, True)
