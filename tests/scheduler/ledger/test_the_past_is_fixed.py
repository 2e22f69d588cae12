"""A change applies to what has not aired, and never rewrites what was ordered."""

from datetime import time

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Channel, OrderedDay, Request, Schedule, Slot, Status, Window
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.operations import periodic_jobs
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales import advertiser_changes, requests
from tests.scheduler.builders import air, ask, lengths_on, order, slots_of, window
from tests.scheduler.files.test_loading import load
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import filled_in, words


@pytest.mark.parametrize(
    "change",
    [
        {"first_day": day(14)},
        {"last_day": day(2)},
        {"spots_per_week": 21},
        {"spots_per_week": None, "promised": False},
        {"promised": False},
        {"min_length": 60},
        {"windows": "Sat-Sun 08:00 11:00"},
    ],
    ids=str,
)
def test_no_change_rewrites_an_earlier_week(desk, change):
    request = order(desk.channel, "Bakery", 8, "Mon-Thu 08:00 18:00")
    desk.air(0, 3)
    desk.go_to(14)
    terms = dict(change)
    desk.change(request, *filter(None, [terms.pop("windows", None)]), **terms)
    assert desk.figures(request) == {"ordered": 8, "unconfirmed": 6, "owed": 2}


def test_nor_does_a_file(desk):
    request = order(desk.channel, "Bakery", 7)
    desk.go_to(7)
    heading = "advertiser,first_day,last_day,days,from,to,min_length,spots_per_week,promised"
    load("requests", desk.channel, f"{heading}\nBakery,{day(0)},2027-12-31,daily,6am,6pm,30,14,yes".encode())
    assert (desk.figures(request)["ordered"], desk.figures(request, 7, 13)["ordered"]) == (7, 14)


def test_nor_does_a_guide_that_moves_the_programme_which_it_follows(desk):
    def guide(weekday):
        load("programmes", desk.channel, f"title,days,start,end\nJazz,{weekday},08:00,11:00".encode())

    guide("Wed")
    request = order(desk.channel, "Bakery", 3)
    requests.save_request(request, [Window(days=127, start=time(), end=time(), programme="Jazz")])
    desk.air(0, 7)
    desk.mark(2, which=slice(1))
    guide("Tue")
    assert (desk.figures(request), desk.owed()) == ({"ordered": 3, "unconfirmed": 2, "owed": 1}, 1)


def test_moving_the_first_day_back_orders_nothing_in_the_past(desk):
    request = order(desk.channel, "Bakery", 7, first=day(7))
    desk.go_to(7)
    desk.change(request, first_day=day(0))
    assert (desk.figures(request), desk.owed()) == ({"ordered": 0}, 0)


def test_lowering_a_number_keeps_the_earlier_days_and_their_debts(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.mark(0)
    desk.mark(1)
    desk.go_to(5)
    desk.change(request, spots_per_week=7)
    assert desk.figures(request) == {"ordered": 12, "unconfirmed": 6, "to_come": 2, "owed": 4}


@pytest.mark.parametrize(("clock", "wednesday"), [("06:30", 0), ("12:00", 3), ("20:00", 6)])
def test_a_withdrawn_request_orders_only_what_had_aired(desk, clock, wednesday):
    request = order(desk.channel, "Bakery", 30, "Mon-Fri 08:00 18:00")
    desk.air(0, 7)
    desk.go_to(2, clock)
    requests.withdraw(request)
    desk.go_to(14)
    [later] = desk.statement(request.advertiser, day(3), day(13))["totals"]
    assert (later["ordered"], later["planned"], later["promises"]) == (0, 12, [])
    assert desk.figures(request) == {"ordered": 12 + wednesday, "unconfirmed": 12 + wednesday}


def test_a_take_off_owes_nothing_for_the_days_that_it_takes(desk):
    request = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.go_to(1)
    Takeoff(request.advertiser, day(3)).carry_out()
    desk.go_to(14)
    assert desk.figures(request, 0, 13) == {"ordered": 6, "unconfirmed": 6}


def test_other_weekdays_bring_no_more_in_the_week(desk):
    request = order(desk.channel, "Bakery", 10, "Mon-Fri 08:00 18:00")
    desk.air(0, 7)
    desk.go_to(4)
    desk.change(request, "Sat-Sun 08:00 18:00")
    assert (desk.figures(request)["ordered"], desk.air(4, 3)) == (10, 2)


def test_a_fair_share_that_becomes_a_number_counts_from_then(desk):
    request = ask(desk.channel, "Bakery", first=day(0), whole_spots=True, max_per_break=1)
    desk.air(0, 2)
    desk.go_to(2)
    desk.change(request, spots_per_week=7, promised=True)
    assert desk.air(2, 5) == 5
    assert desk.figures(request) == {"ordered": 5, "to_come": 5}


def test_slots_pass_to_the_request_that_replaces_theirs(desk):
    old = order(desk.channel, "Bakery", 14)
    desk.air(0, 7)
    desk.go_to(2)
    requests.withdraw(old)
    new = order(desk.channel, "Bakery", 14)
    assert [Slot.objects.filter(request=each).count() for each in (old, new)] == [4, 10]
    assert Takeoff(old.advertiser, request=old).preview().slot_count == 0
    assert (new.order, desk.air(2, 5)) == (old.order, 10)
    desk.go_to(7)
    assert desk.figures(new) == {"ordered": 14, "unconfirmed": 14}


def test_the_periodic_jobs_book_each_day_once(desk):
    order(desk.channel, "Bakery", 3)
    desk.go_to(7)
    for _ in range(2):
        periodic_jobs.one_round()
    assert list(
        OrderedDay.objects.filter(date__gte=day(0)).order_by("date").values_list("spots", flat=True)
    ) == [0, 1, 0, 1, 0, 1, 0]


def test_archiving_a_channel_keeps_what_was_ordered_and_orders_no_more(desk):
    request = order(desk.channel, "Bakery", 7)
    fields = {
        "name": "FM",
        "slug": "fm",
        "time_zone": "Europe/London",
        "day_start": "06:00",
        "closing_days": 1,
    }
    desk.air(6, 1)
    for number, archived in ((6, {"archived": "on"}), (14, {})):
        desk.go_to(number, "20:00")
        desk.client.post(reverse("edit-channel", args=["fm"]), fields | archived)
        assert Channel.objects.get().archived == bool(archived)
    assert desk.figures(request, 0, 13) == {"ordered": 7, "unconfirmed": 1, "owed": 6}


class TestAChangeFromALaterDay:
    @pytest.fixture
    def shop(self, desk, sign_in):
        """Its own request for four weeks, which it raises on Tuesday, when Wednesday has closed."""
        Channel.objects.update(closing_time=time(6))
        request = order(desk.channel, "Bakery", 7, promised=False, last=day(27))
        desk.air(0, 14)
        desk.go_to(1)
        request.spots_per_week = 14
        assert "applies from 2027-07-22" in advertiser_changes.save_request(
            request, [window("daily 00:00 24:00")]
        )
        return sign_in(request.advertiser)

    def test_it_stays_one_request_with_one_count(self, desk, shop):
        request = Request.objects.get()
        stale = out_of_date.among(Schedule.objects.approved())
        assert [each.schedule.date for each in stale] == [day(number) for number in range(3, 14)]
        assert desk.air(3, 11) == 8 + 14
        for address in (request.advertiser.get_absolute_url(), request.get_absolute_url()):
            text = words(shop.get(address))
            assert "Until Wed 21 Jul 2027 it stays as it was: spots of 30 s, 7 spots a week" in text
            assert "19 Jul 2027: 11 of 11 spots placed" in text
            assert "26 Jul 2027: 14 of 14 spots placed" in text

    def test_it_renews_for_as_long_as_it_was_ordered(self, shop):
        shop.post(reverse("renew", args=[Request.objects.get().pk]))
        assert str(Request.objects.last()) == "2027-08-16 to 2027-09-12"

    def test_the_stations_change_at_once_replaces_it(self, desk, shop):
        desk.change(Request.objects.get(), min_length=20)
        assert lengths_on(desk.channel, day(1), day(3)) == [20, 20]

    def test_a_later_end_leaves_it_waiting(self, desk, shop):
        desk.change(request := Request.objects.get(), last_day=day(60))
        assert desk.figures(request)["ordered"] == 3 + 8

    def test_changes_can_follow_each_other_and_the_latest_wins(self, desk):
        request = ask(desk.channel, "Bakery", first=day(0))
        for since, length in ((2, 20), (6, 40), (4, 50)):
            desk.change(request, since=day(since), min_length=length)
        assert lengths_on(desk.channel, *map(day, range(1, 8))) == [30, 20, 20, 50, 50, 50, 50]

    def test_a_later_first_day_makes_a_pause(self, desk):
        request = ask(desk.channel, "Bakery", "daily 08:00 18:00", first=day(0))
        desk.change(request, since=day(2), first_day=day(4), min_length=20)
        assert lengths_on(desk.channel, *map(day, range(1, 5))) == [30, None, None, 20]
        assert "It then pauses until Thu 22 Jul 2027" in words(desk.client.get(request.get_absolute_url()))

    def test_it_cannot_move_a_first_day_that_lies_before_it(self, desk):
        request = ask(desk.channel, "Bakery", first=day(0))
        with pytest.raises(Refused, match="cannot move the first day"):
            desk.change(request, since=day(4), first_day=day(2))

    def test_the_days_before_it_make_up_for_each_other_if_it_brings_none(self, desk):
        request = order(desk.channel, "Bakery", 10, "Mon-Fri 08:00 18:00")
        desk.air(0, 7)
        desk.change(request, since=day(5), spots_per_week=5)
        desk.mark(0)
        assert desk.air(1, 6) == 8 + 2

    def test_a_promise_has_to_fit_the_weeks_in_which_it_changes(self, desk):
        request = order(desk.channel, "Bakery", 7, last=day(70))
        order(desk.channel, "Cinema", 70, max_per_break=2, last=day(62))
        with pytest.raises(Refused, match="there is room for 14 of the 21"):
            desk.change(request, since=day(28), spots_per_week=21, anyway=False)

    def test_the_form_offers_it_and_refuses_a_day_after_the_end(self, desk):
        request = ask(desk.channel, "Bakery", first=day(0), last=day(6))
        page = desk.client.get(request.get_absolute_url())
        refused = desk.client.post(*filled_in(page, "Save", min_length="20", applies_from=day(7)))
        assert "because the request ends before that" in words(refused)
        desk.client.post(*filled_in(page, "Save", min_length="20", applies_from=day(3)))
        assert lengths_on(desk.channel, day(2), day(3)) == [30, 20]

    def test_a_promise_that_holds_until_then_is_still_the_stations(self, desk):
        request = order(desk.channel, "Bakery", 7)
        desk.change(request, since=day(7), promised=False)
        with pytest.raises(Refused, match="only it can change them"):
            advertiser_changes.withdraw(request)

    @pytest.mark.parametrize(
        ("typed", "lengths"), [("", [20] * 3), (day(2), [30, 20, 20]), (day(9), [30] * 3)]
    )
    def test_its_day_can_be_moved(self, desk, typed, lengths):
        request = ask(desk.channel, "Bakery", first=day(0))
        desk.change(request, since=day(4), min_length=20)
        address, fields = filled_in(desk.client.get(request.get_absolute_url()), "Save")
        assert fields["applies_from"] == [str(day(4))]
        desk.client.post(address, fields | {"applies_from": typed})
        assert lengths_on(desk.channel, day(1), day(3), day(8)) == lengths

    def test_a_refused_change_changes_nothing(self, desk):
        request = order(desk.channel, "Bakery", 7)
        with pytest.raises(Refused, match="there is room for"):
            desk.change(request, since=day(3), spots_per_week=500, anyway=False)
        assert (request.earlier.count(), Request.objects.get().spots_per_week) == (0, 7)


def test_a_version_keeps_its_slots_and_its_approver_when_the_approval_is_taken_back(desk):
    order(desk.channel, "Bakery", 14)
    first = air(desk.channel)
    Schedule.objects.update(approved_by=desk.client.user)
    before = slots_of(first)
    page = desk.client.post(reverse("unapprove", args=[first.pk]), follow=True)
    draft = Schedule.objects.get(status=Status.DRAFT)
    assert (page.redirect_chain[-1][0], draft.version, slots_of(draft)) == (
        draft.get_absolute_url(),
        2,
        before,
    )
    editing.remove(draft, draft.edits, draft.slots.first().start)
    approval.approve(draft, acknowledged=True)
    first.refresh_from_db()
    assert (first.status, slots_of(first), len(slots_of(draft))) == (Status.SUPERSEDED, before, 1)
    history = words(desk.client.get(reverse("day", args=["fm", day(0)])))
    assert "Approved Sun 18 Jul 2027, 13:00 BST by operator@example.org." in history
