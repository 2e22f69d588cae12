"""Whatever was promised and not given is owed, until a slot or a settlement answers for it."""

import csv
import io

import pytest
from django.urls import reverse

from scheduler.models import Outcome, Play, Request, Settlement, Slot, Status
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.planning import needs
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from tests.scheduler.builders import order
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import filled_in, from_a_page, words


def make_goods():
    return Slot.objects.filter(schedule__status=Status.APPROVED).exclude(makes_good=None)


def test_spots_that_were_never_planned_are_owed_once_their_week_has_ended(desk):
    request = order(desk.channel, "Bakery", 24)
    desk.go_to(6)
    assert desk.figures(request) == {"ordered": 24, "to_come": 24}
    desk.go_to(14)
    assert (desk.figures(request, 0, 13), desk.owed()) == ({"ordered": 48, "owed": 48}, 48)


def test_or_once_their_run_has_ended(desk):
    request = order(desk.channel, "Bakery", 14, last=day(2))
    desk.go_to(3)
    assert desk.figures(request) == {"ordered": 6, "owed": 6}


def test_spots_that_are_blocked_out_on_the_last_day_are_owed(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.go_to(6)
    desk.block(6)
    desk.go_to(7)
    assert desk.figures(request) == {"ordered": 14, "unconfirmed": 12, "owed": 2}
    assert desk.air(7, 7) == 16
    assert desk.figures(request) == {"ordered": 14, "unconfirmed": 12, "made_good": 2}


def test_days_before_a_request_was_entered_earn_no_debt(desk):
    desk.go_to(9)
    request = order(desk.channel, "Bakery", 14)
    desk.go_to(14)
    assert (desk.figures(request), desk.owed()) == ({"ordered": 0}, 10)
    assert desk.figures(request, 7, 13) == {"ordered": 14, "settled": 4, "owed": 10}


def test_a_settlement_answers_only_for_its_own_spot(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(0, which=slice(1))
    settling_debts.settle(request, None, "Credited", None)
    desk.mark(0, Outcome.AIRED)
    desk.mark(1, which=slice(1))
    assert desk.figures(request, 0, 1) == {"ordered": 4, "aired": 2, "unconfirmed": 1, "owed": 1}


def test_so_does_a_make_good(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(5, which=slice(1))
    desk.air(6, 1)
    desk.go_to(7)
    desk.mark(5, Outcome.AIRED)
    desk.mark(0, which=slice(1))
    assert desk.figures(request) == {"ordered": 14, "aired": 2, "unconfirmed": 11, "owed": 1}


def test_a_make_good_that_fails_is_owed_once(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(5, which=slice(1))
    desk.air(6, 1)
    desk.mark(6, which=slice(2, 3))
    assert make_goods().get().outcome == "missed"
    assert (desk.figures(request), desk.owed()) == ({"ordered": 14, "unconfirmed": 13, "owed": 1}, 1)


def test_a_make_good_whose_approval_is_taken_back_is_owed_again(desk):
    order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(5, which=slice(1))
    desk.air(6, 1)
    draft = approval.unapprove(make_goods().get().schedule)
    assert desk.owed() == 1
    approval.approve(draft)
    assert desk.owed() == 0


def test_an_operator_settles_chosen_spots_with_a_note_and_can_undo_it(desk):
    request, client = order(desk.channel, "Bakery", 14), desk.client
    desk.air(0, 7)
    desk.mark(0)
    page = client.post(reverse("write-off", args=[request.pk]), from_a_page())
    address, fields = filled_in(page, "Settle", note="Credited <b>twice</b>")
    assert "required" in words(client.post(address, fields | {"spots": []}))
    done = client.post(address, fields | {"spots": fields["spots"][:1]}, follow=True)
    assert "1 spot is owed to Bakery now." in words(done, "body")
    statement = client.get(reverse("statement", args=[request.advertiser_id]))
    assert "missed. Settled: Credited <b>twice</b>" in words(statement, ".promise")

    question = client.post(filled_in(done, "Undo")[0], from_a_page())
    assert desk.owed() == 1
    client.post(*filled_in(question, "Undo"))
    assert (desk.owed(), Settlement.objects.count()) == (2, 0)


@pytest.mark.parametrize(("length", "spots", "owed"), [(30, 16, 0), (20, 14, 2)])
def test_a_debt_is_made_good_in_the_next_promise_of_its_length(desk, length, spots, owed):
    order(desk.channel, "Bakery", 14, last=day(6), campaign="July")
    desk.air(0, 7)
    desk.mark(6)
    order(desk.channel, "Bakery", 14, first=day(14), campaign="August", min_length=length)
    assert (desk.air(14, 7), desk.owed()) == (spots, owed)


def test_a_renewal_makes_it_good_and_the_statement_names_both_spots(desk):
    request = order(desk.channel, "Bakery", 7, "daily 08:00 10:00", last=day(6))
    desk.air(0, 7)
    desk.mark(6)
    desk.client.post(reverse("renew", args=[request.pk]))
    assert desk.air(7, 7) == 8
    [[promise]] = (own["promises"] for own in desk.statement(request.advertiser, day(0), day(6))["totals"])
    slot = make_goods().get()
    assert (slot.request, slot.request.order) == (Request.objects.last(), request.order)
    assert promise["notes"][0]["text"].startswith("2027-07-25 at 0")
    assert f"missed. Made good on {slot.schedule.date} at 0" in promise["notes"][0]["text"]


@pytest.mark.parametrize(("last", "weeks"), [(day(99), [8, 8, 8, 6]), (day(20), [15, 0, 0, 0])])
@pytest.mark.slow
def test_a_week_carries_half_as_many_again_unless_its_run_ends(desk, last, weeks):
    order(desk.channel, "Bakery", 5, last=last)
    desk.go_to(14)
    assert [desk.air(first, 7) for first in (14, 21, 28, 35)] == weeks
    assert desk.owed() == 0


def test_drafts_of_two_weeks_do_not_both_make_it_good(desk):
    order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(6)
    drafts = desk.draft(7, 14)
    assert approval.approve_all(drafts[::-1]) == {}
    assert (sum(draft.slots.count() for draft in drafts), desk.owed()) == (30, 0)


def test_make_goods_that_have_aired_count_when_the_run_is_cut_short(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(0)
    assert desk.air(1, 1) == 4
    desk.go_to(1, "20:00")
    desk.change(request, last_day=day(1))
    desk.go_to(2)
    assert desk.figures(request) == {"ordered": 4, "unconfirmed": 2, "made_good": 2}


def test_a_take_off_undoes_only_the_make_goods_that_it_removes(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.go_to(7)
    assert (desk.air(7, 7), desk.owed()) == (21, 7)
    Takeoff(request.advertiser, day(13)).carry_out()
    assert (make_goods().count(), desk.owed()) == (6, 8)


@pytest.mark.parametrize("end", ["withdraw", "shorten"])
def test_misses_that_aired_ahead_of_their_days_stay_owed_when_the_request_ends(desk, end):
    request = order(desk.channel, "Bakery", 14)
    desk.block(2, 3, 4, 5)
    desk.air(0, 7)
    desk.mark(0)
    desk.mark(1)
    desk.go_to(2)
    missed = desk.owed()
    requests.withdraw(request) if end == "withdraw" else desk.change(request, last_day=day(2))
    desk.go_to(7)
    assert missed > 6
    assert desk.figures(request, 0, 2) == desk.figures(request) == {"ordered": missed, "owed": missed}


@pytest.mark.parametrize(("owed", "now", "later", "spots"), [(30, 30, 20, 9), (60, 20, 60, 7)])
def test_a_change_for_a_later_week_does_not_decide_this_weeks_make_goods(desk, owed, now, later, spots):
    order(desk.channel, "Bakery", 2, last=day(6), min_length=owed)
    request = order(desk.channel, "Bakery", 7, first=day(7), min_length=now)
    desk.go_to(7)
    desk.change(request, since=day(28), min_length=later)
    assert (desk.air(7, 7), desk.owed()) == (spots, 9 - spots)


def test_drafts_that_are_out_of_date_make_nothing_good(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.draft(14, 7)
    desk.change(request, since=day(14), spots_per_week=7)
    desk.mark(6)
    assert [(account.owed, account.in_drafts) for account in settling_debts.owing(desk.channel)] == [(2, 0)]
    assert desk.air(7, 7) == 16


def test_each_campaigns_draft_stands_for_its_own_debt(desk):
    first, second = (order(desk.channel, "Bakery", 7, campaign=name) for name in "AB")
    desk.air(0, 7)
    desk.go_to(6, "20:00")
    weeks = []
    for request, monday in ((first, 7), (second, 14)):
        place = [slot.request for slot in desk.slots(day(6))].index(request)
        desk.mark(6, which=slice(place, place + 1))
        weeks.append(desk.draft(monday, 7))
    assert [approval.approve_all(drafts) for drafts in weeks] == [{}, {}]
    assert desk.owed() == 0


def test_a_make_good_that_is_no_longer_needed_can_be_planned_for_another_miss(desk):
    order(desk.channel, "Bakery", 7, last=day(6))
    desk.air(0, 7)
    desk.mark(0)
    desk.air(6, 1)
    desk.mark(0, Outcome.AIRED)
    desk.mark(1)
    assert (desk.owed(), needs.find(desk.channel).for_make_goods) == (1, [])


def test_a_make_good_never_takes_the_place_of_a_promised_spot(desk):
    bakery = order(desk.channel, "Bakery", 7, "daily 08:00 09:00")
    cinema = order(desk.channel, "Cinema", 7, "daily 08:00 09:00", first=day(7), max_per_break=2)
    desk.change(bakery, max_per_break=2)
    desk.go_to(7)
    desk.air(7, 7)
    assert ([Slot.objects.filter(request=each).count() for each in (bakery, cinema)], desk.owed()) == (
        [7, 7],
        7,
    )


def test_the_table_gives_the_seconds_that_a_cut_spot_played(desk):
    request = order(desk.channel, "Bakery", 7)
    desk.air(0, 7)
    desk.mark(0, Outcome.CUT_SHORT)
    Play.objects.update(seconds=12)
    period = {"first": day(0), "last": day(1), "format": "csv"}
    text = desk.client.get(reverse("statement", args=[request.advertiser_id]), period).getvalue().decode()
    assert [row["seconds"] for row in csv.DictReader(io.StringIO(text))] == ["12", "30"]


def test_an_advertiser_whose_spots_are_past_is_not_told_that_it_has_none_yet(desk):
    request = order(desk.channel, "Bakery", 7, last=day(6))
    assert "No spots yet" in words(desk.client.get(request.advertiser.get_absolute_url()))
    desk.air(0, 7)
    desk.go_to(21)
    assert "No spots this week Earlier spots" in words(desk.client.get(request.advertiser.get_absolute_url()))
