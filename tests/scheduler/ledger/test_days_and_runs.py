"""A number a day and a number in all, from the order to what is owed."""

from datetime import date, timedelta
from random import Random

import pytest

from scheduler.errors import Refused
from scheduler.models import Request, Slot, Status
from scheduler.workflows.ledger import order_totals, settling_debts
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.planning import promising
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import advertiser_changes, requests
from tests.scheduler.builders import add_channel, ask, daily, order, run, window
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import words


def each_day(channel, spots, *windows, last=27, **rules):
    terms = {"promised": True, "whole_spots": True, "max_per_break": 1} | rules
    return ask(channel, "Bakery", *windows, first=day(0), last=day(last), spots_per_day=spots, **terms)


def on_air(request):
    return Slot.objects.filter(request=request, schedule__status=Status.APPROVED).count()


class TestANumberADay:
    def test_each_of_its_days_gets_just_that(self, desk):
        each_day(desk.channel, 2, "Mon Wed Fri 06:00 20:00")
        assert daily(desk.draft(0, 7), "Bakery") == [2, 0, 2, 0, 2, 0, 0]

    def test_a_lost_day_is_owed_as_it_ends_and_is_made_good(self, desk):
        request = each_day(desk.channel, 2)
        desk.block(0)
        drafts = desk.draft(0, 7)
        assert daily(drafts, "Bakery") == [0, 2, 2, 2, 2, 2, 2]
        approval.approve_all(drafts)
        desk.go_to(1)
        assert desk.figures(request) == {"ordered": 14, "owed": 2, "to_come": 12}
        assert desk.air(2, 5) == 12
        assert desk.figures(request) == {"ordered": 14, "made_good": 2, "to_come": 12}
        assert desk.air(2, 5) == 12

    def test_a_spot_too_many_by_hand_is_refused(self, desk):
        request = each_day(desk.channel, 1)
        [draft] = desk.draft(0, 1)
        start = next(start for start, _ in draft.breaks if start != draft.break_at(draft.slots.get().start))
        with pytest.raises(Refused, match="would have 2 spots on 2027-07-19, and its order is for 1"):
            editing.change_slot(draft, 0, None, Slot(**request.whose, start=start, end=start + 30))

    def test_a_week_can_change_from_one_kind_to_the_other(self, desk):
        request = each_day(desk.channel, 3)
        desk.air(0, 2)
        desk.go_to(2)
        desk.change(request, spots_per_day=None, spots_per_week=7)
        assert desk.air(2, 5) == 5
        desk.go_to(7)
        assert desk.figures(request) == {"ordered": 11, "unconfirmed": 11}

    def test_a_promise_that_no_day_holds_is_refused(self, desk):
        with pytest.raises(
            promising.DoesNotFit, match=r"On 2027-07-19, there is room for 6 .* Make it 6 spots a day"
        ):
            desk.change(each_day(desk.channel, 1), spots_per_day=7, anyway=False)


class TestANumberInAll:
    def test_it_looks_ahead_to_a_last_week_that_is_closed(self, desk):
        request = run(desk.channel, "Bakery", 42, day(0), day(20))
        desk.block(*range(14, 21))
        assert [desk.air(monday, 7) for monday in (0, 7)] == [21, 21]
        desk.go_to(21)
        assert desk.figures(request, 0, 20) == {"ordered": 42, "unconfirmed": 42}

    def test_it_gives_way_in_a_week_that_another_promise_needs(self, desk):
        request = run(desk.channel, "Bakery", 28, day(0), day(13))
        for name in ("Cinema", "Garage"):
            order(desk.channel, name, 42, last=day(6))
        assert desk.air(0, 7) == 84
        assert (on_air(request), desk.air(7, 7)) == (0, 28)

    def test_it_catches_up_by_half_and_owes_only_once_it_has_ended(self, desk):
        request = run(desk.channel, "Bakery", 56, day(0), day(27))
        desk.go_to(7)
        assert (desk.owed(), desk.air(7, 7), desk.air(14, 7)) == (0, 21, 21)
        desk.go_to(27)
        assert desk.figures(request, 0, 27) == {"ordered": 56, "unconfirmed": 42, "to_come": 14}
        desk.go_to(28)
        assert (desk.owed(), desk.figures(request, 0, 27)["owed"]) == (14, 14)
        desk.change(request, last_day=day(34))
        assert (desk.owed(), desk.air(28, 7)) == (0, 14)

    @pytest.mark.slow
    def test_planning_again_moves_nothing_and_never_passes_the_total(self, desk):
        request = run(desk.channel, "Bakery", 40, day(0), day(13))
        desk.block(1, 2, 3, 4, 5)
        before = daily(drafts := desk.draft(0, 14), "Bakery")
        approval.approve_all(drafts)
        assert (sum(before), daily(desk.draft(0, 14), "Bakery")) == (40, before)
        desk.channel.blocks.all().delete()
        desk.air(0, 7)
        assert on_air(request) == 40

    @pytest.mark.slow
    def test_a_lower_total_is_spread_over_all_that_is_left(self, desk):
        request = run(desk.channel, "Bakery", 63, day(0), day(20))
        desk.air(0, 21)
        desk.go_to(7)
        desk.change(request, spots_in_all=35)
        assert [desk.air(monday, 7) for monday in (7, 14)] == [7, 7]
        assert [desk.figures(request, first, first + 6)["ordered"] for first in (0, 7, 14)] == [21, 7, 7]
        assert order_totals.in_all(Request.objects.get()) == 35

    @pytest.mark.slow
    def test_missed_spots_are_made_good_on_top_even_if_all_is_planned_at_once(self, desk):
        request = run(desk.channel, "Bakery", 42, day(0), day(20))
        desk.air(0, 1)
        desk.mark(0)
        assert (desk.owed(), desk.air(1, 20), desk.owed()) == (2, 42, 0)
        assert desk.figures(request, 0, 20) == {"ordered": 42, "made_good": 2, "to_come": 40}

    def test_withdrawing_leaves_owed_only_what_it_was_behind(self, desk):
        request = run(desk.channel, "Bakery", 56, day(0), day(27))
        desk.air(0, 4)
        desk.go_to(7)
        requests.withdraw(request)
        assert (desk.owed(), desk.figures(request, 0, 27)) == (
            6,
            {"ordered": 14, "unconfirmed": 8, "owed": 6},
        )

    def test_what_aired_ahead_of_the_pace_stays_ordered(self, desk):
        request = run(desk.channel, "Bakery", 28, day(0), day(13))
        desk.block(*range(7, 14))
        desk.air(0, 7)
        desk.go_to(7)
        requests.withdraw(request)
        assert desk.figures(request, 0, 13) == {"ordered": 28, "unconfirmed": 28}

    def test_one_that_is_entered_late_gets_all_of_its_spots_in_the_days_left(self, desk):
        desk.go_to(7)
        request = run(desk.channel, "Bakery", 21, day(0), day(13))
        assert (desk.air(7, 7), desk.figures(request, 0, 13)["ordered"]) == (21, 21)

    def test_an_advertiser_that_withdraws_does_not_crowd_the_closed_days(self, desk):
        request = run(desk.channel, "Bakery", 56, day(0), day(27), promised=False)
        desk.channel.closing_time, desk.channel.closing_days = "06:00", 2
        desk.channel.save()
        advertiser_changes.withdraw(Request.objects.get(pk=request.pk))
        assert daily(desk.draft(0, 4), "Bakery") == [2, 2, 0, 0]

    def test_a_total_that_the_days_cannot_hold_is_refused_and_named_in_drafts(self, desk):
        request = run(desk.channel, "Bakery", 10, day(0), day(13))
        with pytest.raises(
            promising.DoesNotFit, match=r"room for 84 of the 90 spots .* Make it 84 spots in all"
        ):
            desk.change(request, spots_in_all=90, anyway=False)
        desk.change(request, spots_in_all=90)
        assert "have room for about 84 of the 90 spots" in desk.draft(0, 1)[0].shares.get().reason

    def test_it_cannot_become_another_kind_once_it_has_begun(self, desk):
        request = run(desk.channel, "Bakery", 56, day(0), day(27))
        desk.go_to(1)
        with pytest.raises(Refused, match="cannot change to or from a number in all"):
            desk.change(request, spots_in_all=None, spots_per_week=7)

    def test_it_is_not_extended_once_what_it_lacked_has_been_answered_for(self, desk):
        request = run(desk.channel, "Bakery", 14, day(0), day(6))
        desk.go_to(7)
        settling_debts.settle(request, None, "Refunded", None)
        with pytest.raises(Refused, match=r"made good or settled\. Renew it instead"):
            desk.change(request, last_day=day(13))

    def test_it_needs_a_day_that_is_left(self, desk):
        with pytest.raises(Refused, match="None of the days that are left"):
            run(desk.channel, "Cinema", 10, day(0), day(4), "Sat 08:00 11:00")
        request = run(desk.channel, "Bakery", 10, day(0), day(4))
        desk.go_to(3)
        with pytest.raises(Refused, match="None of the days that are left"):
            desk.change(request, "Mon 08:00 11:00")

    def test_a_limit_of_the_station_holds_for_all_of_its_days_together(self, desk):
        request = run(desk.channel, "Bakery", 10, day(0), day(20), promised=False)
        desk.change(request, spots_in_all=20)
        request.refresh_from_db()
        request.last_day = day(6)
        advertiser_changes.save_request(request, list(request.windows.all()))
        again = Request(
            **request.whose,
            channel=desk.channel,
            **request.terms | {"first_day": day(7), "last_day": day(13)},
        )
        with pytest.raises(Refused, match="a limit of 20 spots in all"):
            advertiser_changes.save_request(again, [window("daily 08:00 11:00")])

    def test_its_page_says_how_far_it_has_come(self, desk):
        request = run(desk.channel, "Bakery", 56, day(0), day(27))
        desk.air(0, 7)
        assert "14 spots placed . In all: 14 of 56 spots" in words(
            desk.client.get(request.get_absolute_url())
        )


@pytest.mark.parametrize("seed", range(12))
def test_the_total_that_is_shown_is_what_the_days_order(db, seed):
    random, channel = Random(seed), add_channel()
    first = date(2027, 3, 1) + timedelta(days=random.randrange(7))
    last = first + timedelta(days=random.choice([6, 9, 30, 40]))
    days = random.choice(["daily", "Mon-Fri", "Mon", "Sat Sun"])
    text = f"{days} {random.choice(['07:00 09:00', '01:00 03:00'])}"
    for name in ("spots_per_day", "spots_per_week", "spots_in_all"):
        terms = {name: random.randrange(1, 24), "whole_spots": True, "first": first, "last": last}
        request = ask(channel, name, text, **terms)
        weeks = tallies(channel, first - timedelta(days=1), last, advertisers=[request.advertiser_id])
        assert order_totals.by_terms(request, [window(text)], channel.day_start) == sum(
            week.ordered for week in weeks
        )
