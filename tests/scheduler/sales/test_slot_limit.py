from datetime import date, datetime, timedelta

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Advertiser, Break, Request, Status, weekdays
from scheduler.workflows.files.loading import load
from scheduler.workflows.planning import runs
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import slot_limit
from scheduler.workflows.station.day_inputs import inputs_on
from tests.scheduler.builders import MONDAY, add_breaks, ask, plan, typed
from tests.scheduler.pages import words

JINGLES = {"min_length": 1, "whole_spots": True}


def add_many_breaks(channel, count, length):
    starts = (datetime.min + timedelta(seconds=n * (86_400 // count)) for n in range(count))
    Break.objects.bulk_create(
        Break(channel=channel, days=weekdays.EVERY_DAY, start=start.time(), length=length) for start in starts
    )


def test_the_form_refuses_too_many_spots_and_says_what_would_fit(sign_in, channel):
    bakery = Advertiser.objects.create(name="Bakery")
    form = typed(channel, ("daily", "06:00", "18:00"), min_length=":01", whole_spots="True")
    page = words(sign_in(bakery).post(reverse("new-request", args=[bakery.pk]), form))
    assert "Bakery asks for up to 43,200 slots of 1 s on Mon 1 Mar 2027" in page
    assert "Make its slots at least 15 s long, or limit its airtime to 33 min 20 s a day." in page
    assert "Ask for airtime" in page
    assert "Withdraw" not in page
    assert not Request.objects.exists()
    ask(channel, "Bakery", "daily 06:00 18:00", max_total=2000, **JINGLES)
    with pytest.raises(Refused, match="2,001 slots"):
        ask(channel, "Cinema", "daily 06:00 18:00", max_total=2001, **JINGLES)


def test_short_spots_leave_room_for_any_ordinary_request(channel):
    ask(channel, "Bakery", max_total=2000, **JINGLES)
    with pytest.raises(Refused, match=r"Cinema asks .* limit its airtime to 2 min 23 s") as refusal:
        ask(channel, "Cinema", max_total=2000, **JINGLES)
    assert "Bakery" not in str(refusal.value)
    ask(channel, "Cinema", max_total=143, **JINGLES)
    ask(channel, "Florist", min_length=15, whole_spots=True)
    slot_limit.check_day(inputs_on(channel, date(2027, 10, 30)))  # 25 hours long


def test_rivals_for_the_same_breaks_count_them_once(channel):
    add_many_breaks(channel, 120, 150)
    for number in range(6):
        ask(channel, f"Shop {number}", min_length=10, whole_spots=True)
    ask(channel, "Bakery", max_per_break=2, **JINGLES)
    ask(channel, "Cinema", min_length=1)
    assert Request.objects.count() == 8


def test_slots_of_any_length_are_counted_by_the_breaks_that_cut_them(channel):
    add_many_breaks(channel, 2880, 20)
    limits = {"min_length": 1, "last": date(2027, 1, 2)}
    ask(channel, "Bakery", **limits)
    with pytest.raises(Refused, match="Cinema asks for up to 2,880 slots of 1 s"):
        ask(channel, "Cinema", **limits)


def test_a_request_for_years_is_judged_on_a_few_days(channel, django_assert_max_num_queries):
    add_breaks(channel, "10:20")
    with django_assert_max_num_queries(100):
        ask(channel, "Bakery", last=date(2199, 12, 31), **JINGLES)
    add_breaks(channel, *[f"{hour}:00" for hour in range(10, 15)], length=5, on=date(2030, 1, 1))
    add_breaks(channel, "12:00", length=3600, on=date(2031, 5, 5))
    with pytest.raises(Refused, match="on 2031-05-05"):
        ask(channel, "Cinema", last=date(2199, 12, 31), **JINGLES)


def test_days_with_many_breaks_end_the_sample_early(channel, monkeypatch, django_assert_max_num_queries):
    add_many_breaks(channel, 120, 10)
    monkeypatch.setattr(slot_limit, "_SPANS_SAMPLED", 200)
    request = ask(channel, "Bakery", **JINGLES)
    with django_assert_max_num_queries(20):
        assert not list(slot_limit.refusals(channel, [request]))


def test_a_rival_that_starts_years_later_is_seen(channel):
    ask(channel, "Bakery", first=date(2030, 6, 3), last=date(2030, 6, 30), max_total=2000, **JINGLES)
    with pytest.raises(Refused, match="on 2030-06-0"):
        ask(channel, "Cinema", last=date(2040, 1, 1), max_total=2000, **JINGLES)


def test_a_day_that_has_outgrown_the_limit_is_refused_before_the_search(channel, monkeypatch):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", **JINGLES)
    ask(channel, "Cinema")
    add_breaks(channel, "12:00", length=3 * 3600)
    monkeypatch.delattr(runs, "allocate")
    failed = plan(channel)
    assert failed.status == Status.FAILED
    assert "the limit is 8,000. Bakery asks for up to 10,920 slots of 1 s." in failed.note


def test_a_search_that_passes_the_limit_leaves_no_draft(channel, monkeypatch):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", whole_spots=True)
    monkeypatch.setattr(slot_limit, "MOST_SLOTS", 3)
    assert "4 slots, and the limit is 3. Bakery has the most" in plan(channel).note


def test_a_stored_draft_past_the_limit_can_be_edited_approved_and_exported(channel, fairslot, monkeypatch):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", **JINGLES)
    draft = plan(channel)
    monkeypatch.setattr(slot_limit, "MOST_SLOTS", 100)
    kept = list(draft.slots.values_list("pk", flat=True))[1:]
    editing.change_slot(draft, 0, draft.slots.first(), None)
    assert list(draft.slots.values_list("pk", flat=True)) == kept  # an edit writes only its own row
    approval.approve(draft, acknowledged=True)
    assert fairslot("export", "--channel=fm", f"--date={MONDAY}", "--format=csv").count("Bakery") == 119


def test_a_table_with_too_many_slots_is_refused_by_row_and_nothing_is_loaded(channel):
    table = (
        "advertiser,first_day,last_day,days,from,to,min_length,whole_spots\n"
        "Bakery,2027-07-01,2027-07-31,daily,06:00,18:00,30,yes\n"
        "Cinema,2027-07-01,2027-07-31,daily,06:00,18:00,1,yes\n"
    )
    with pytest.raises(Refused, match="Row 3, min_length: Cinema asks for up to 43,200 slots"):
        load("requests", channel, table.encode())
    assert not channel.requests.exists()
