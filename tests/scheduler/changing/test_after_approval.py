"""Blocking out time, taking an advertiser off the air, and taking back an approval."""

from datetime import date, datetime, time

import pytest
from django.core.management import CommandError
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats.writing.feeds import feed_of
from scheduler.models import Advertiser, Block, Notice, Pin, Request, Schedule, Status, TrailEntry
from scheduler.workflows.changing import blocks
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.review import approval, editing
from scheduler.workflows.station.channels import save_channel
from tests.calendars import spans_in
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    add_channel,
    air,
    air_week,
    ask,
    daily,
    order,
    plan,
    plan_days,
    slots_of,
    typed,
)
from tests.scheduler.pages import soup, words


@pytest.fixture
def channel(channel):
    add_breaks(channel, "07:20", "15:20", "16:20", "01:20", length=60)
    order(channel, "Bakery", 14)
    ask(channel, "Cinema", whole_spots=True, max_per_break=1)
    return channel


@pytest.fixture
def block(fairslot):
    return lambda start, end, *more: fairslot(
        "block", "--channel", "fm", "--start", start, "--end", end, *more
    )


def approved(on=MONDAY):
    return Schedule.objects.approved().get(date=on)


class TestBlocks:
    def test_the_new_version_differs_in_nothing_else_and_those_affected_are_told(self, channel, block):
        old = air(channel)
        before = slots_of(old)
        editing.pin(old.slots.filter(start__gt=30000).first())
        Notice.objects.all().delete()
        waiting = plan(channel)
        preview = block("2027-07-19 15:00", "2027-07-19 17:00", "--dry-run")
        assert ("2027-07-19 15:20:00 BST" in preview, f"the draft {waiting}" in preview) == (True, True)
        assert (approved(), Block.objects.count()) == (old, 0)

        block("2027-07-19 15:00", "2027-07-19 17:00", "--reason", "Match")
        new = approved()
        assert (new.version, slots_of(old), Pin.objects.count()) == (3, before, 0)
        assert slots_of(new) == [slot for slot in before if not "15" < slot[1] < "17"]
        assert len(spans_in(feed_of(channel).render()[0])) == 2
        assert out_of_date.why(new) == ""
        assert {(n.gained == [], "(Match)" in n.cause) for n in Notice.objects.all()} == {(True, True)}
        assert TrailEntry.objects.first().text.startswith("Blocked out 2027-07-19 15:00 to 17:00 (Match)")
        block("2027-07-19 15:00", "2027-07-19 17:00")
        assert (approved(), Block.objects.count()) == (new, 1)

    def test_it_holds_in_later_plans_until_it_is_removed(self, channel, block):
        span = "2027-07-19 15:20:30", "2027-07-20 02:00"
        block(*span)
        assert {start[:5] for _, start, _ in slots_of(air(channel))} == {"07:20", "15:20"}
        assert max(start for _, start, _ in slots_of(approved())) == "15:20:00"
        block(*span, "--remove")
        assert "The breaks have changed" in out_of_date.why(approved())
        assert daily([plan(channel)], "Cinema") == [4]

    def test_promised_spots_return_to_the_week(self, channel, block):
        air_week(channel)
        block("2027-07-21 06:00", "2027-07-22 06:00")
        assert not approved(WEEK[2]).slots.exists()
        assert approval.approve_all(plan_days(channel, WEEK[3:])) == {}
        counts = daily(Schedule.objects.approved(), "Bakery")
        assert (sum(counts), counts[:3], max(counts)) == (14, [2, 2, 0], 3)

    def test_what_has_aired_or_is_on_the_air_stays(self, channel, block, set_now):
        before = slots_of(air(channel))
        set_now("2027-07-19T14:20:10Z")
        block("2027-07-19 06:00", "2027-07-20 06:00")
        assert slots_of(approved()) == [slot for slot in before if "07" < slot[1] <= "15:20:00"]
        assert slots_of(plan(channel)) == slots_of(approved())

    def test_a_day_that_is_out_of_date_is_cut_too_and_stays_out_of_date(self, channel, block):
        air(channel)
        ask(channel, "Garage")
        block("2027-07-19 15:00", "2027-07-19 17:00")
        assert out_of_date.why(approved()).endswith("Newly asking for this day: Garage.")

    def test_a_change_that_was_undone_does_not_come_back_as_two(self, channel, block):
        draft = plan(channel)
        editing.remove(draft, draft.edits, draft.slots.first().start)
        editing.undo(draft, draft.edits)
        approval.approve(draft)
        block("2027-07-19 15:00", "2027-07-19 17:00")
        assert (approved().version, approved().changes_by_hand) == (2, 0)

    def test_both_of_the_repeated_hours_are_blocked(self, channel, block):
        block("2027-10-31 01:00", "2027-10-31 01:30")
        assert len(plan(channel, date(2027, 10, 30)).problem["breaks"]) == 3

    def test_a_channel_without_breaks_can_be_blocked(self, db):
        ask(channel := add_channel("all"), "Garage", "daily 10:00 12:00")
        blocks.add(Block.between(channel, datetime(2027, 7, 19, 10, 30), datetime(2027, 7, 19, 11)))
        assert slots_of(plan(channel)) == [("Garage", "10:00:00", 1800), ("Garage", "11:00:00", 3600)]

    @pytest.mark.parametrize(
        ("arguments", "cause"),
        [
            (("2027-07-19 15:00", "2027-07-19 15:00"), "must end after it starts"),
            (("2027-07-19", "2027-07-19 15:00"), "is not a date and a time"),
            (("2027-07-19 15:00", "2072-07-19 15:00"), "at most 366 days"),
            (("2026-07-19 15:00", "2026-07-19 16:00"), "has passed"),
            (("2027-07-19 15:00", "2027-07-19 16:00", "--remove"), "has no block of"),
        ],
    )
    def test_bad_input_is_named(self, channel, block, arguments, cause):
        with pytest.raises(CommandError, match=cause):
            block(*arguments)

    @pytest.mark.parametrize(
        ("fields", "stored"),
        [
            ({}, "2027-07-19 06:00 to 2027-07-20 06:00"),
            ({"last_day": "2027-07-21"}, "2027-07-19 06:00 to 2027-07-22 06:00"),
            ({"start": "22:00", "end": "02:00"}, "2027-07-19 22:00 to 2027-07-20 02:00"),
            (
                {"start": "22:00", "end": "24:00", "last_day": "2027-07-20"},
                "2027-07-19 22:00 to 2027-07-21 00:00",
            ),
        ],
    )
    def test_the_page_saves_only_after_its_preview(self, channel, operator, fields, stored):
        url, fields = reverse("blocks", args=["fm"]), {"first_day": MONDAY} | fields
        assert "No approved slot is affected" in words(operator.post(url, fields))
        assert not Block.objects.exists()
        operator.post(url, fields | {"confirm": 1})
        assert str(Block.objects.get()) == stored


class TestTakingOff:
    def test_it_ends_requests_and_clears_every_channel_from_that_day(self, channel, fairslot):
        add_breaks(other := add_channel("am"), "09:20")
        ask(other, "Bakery", first=WEEK[3])
        before = [slots_of(version) for version in air_week(channel)]
        air(other, WEEK[4])
        fairslot("takeoff", "--advertiser", "bakery", "--from", WEEK[2])

        versions = channel.schedules.approved()
        assert [slots_of(version) for version in versions] == [
            [slot for slot in slots if slot[0] == "Cinema" or day < 2] for day, slots in enumerate(before)
        ]
        assert not other.schedules.approved().get().slots.exists()
        assert [r.last_day for r in Request.objects.active().filter(advertiser__name="Bakery")] == [WEEK[1]]
        assert [out_of_date.why(version) for version in versions[2:]] == [""] * 5
        assert daily([plan(channel, WEEK[2])], "Bakery") == [0]

    def test_today_it_keeps_what_has_aired(self, channel, fairslot, set_now):
        air(channel)
        set_now("2027-07-19T12:00Z")
        fairslot("takeoff", "--advertiser", "Cinema")
        assert daily([approved(), plan(channel)], "Cinema") == [1, 1]

    def test_it_goes_by_the_broadcast_day_when_a_window_passes_the_night(self, channel, fairslot):
        order(channel, "Taxis", 14, "daily 22:00 08:00")
        air_week(channel)
        fairslot("takeoff", "--advertiser", "Taxis", "--from", WEEK[2])
        assert [out_of_date.why(version) for version in Schedule.objects.approved()] == [""] * 7
        assert daily(plan_days(channel, WEEK[1:3]), "Taxis") == [2, 0]

    def test_what_is_left_of_its_week_takes_nothing_from_other_promises(self, channel, fairslot):
        order(channel, "Fair", 6, "Mon-Wed 07:00 08:00", max_per_break=2)
        order(channel, "Garage", 8, "daily 07:00 08:00", max_per_break=2)
        air_week(channel)
        fairslot("takeoff", "--advertiser", "Garage", "--from", WEEK[3])
        assert daily(plan_days(channel, WEEK[:3]), "Fair") == [2, 2, 2]

    def test_the_advertiser_cannot_undo_it(self, channel, fairslot, sign_in):
        request = Request.objects.get(advertiser__name="Cinema")
        fairslot("takeoff", "--advertiser", "Cinema", "--from", MONDAY)
        client = sign_in(request.advertiser)
        client.post(reverse("renew", args=[request.pk]))
        fields = typed(channel, ("daily", "6", "12"), last_day="2027-12-31")
        assert "has been taken off the air" in words(client.post(request.get_absolute_url(), fields))
        assert daily([plan(channel)], "Cinema") == [0]

    def test_withdrawing_offers_it_for_that_campaign_alone(self, channel, operator):
        cakes = order(channel, "Bakery", 7, campaign="Cakes")
        air(channel)
        page = operator.post(reverse("withdraw", args=[cakes.pk]), {"confirm": 1}, follow=True)
        link = soup(page).select_one(".notice.warning a")["href"]
        assert "1 approved slot on 1 day will go" in words(operator.get(link))
        operator.post(link)
        assert [slot.campaign for slot in approved().slots.filter(advertiser=cakes.advertiser)] == ["", ""]
        assert Request.objects.active().count() == 2

    @pytest.mark.parametrize("hours", ["00:00 24:00", "22:00 08:00"])
    def test_one_request_also_leaves_the_days_that_it_only_reaches_into(self, channel, operator, hours):
        request = ask(channel, "Taxis", f"daily {hours}", first=WEEK[2], last=WEEK[3], min_length=5)
        assert sum(map(bool, daily(air_week(channel), "Taxis"))) == 3
        operator.post(reverse("take-request-off", args=[request.pk]))
        versions = Schedule.objects.approved()
        assert (daily(versions, "Taxis"), list(map(out_of_date.why, versions))) == ([0] * 7, [""] * 7)

    def test_one_request_leaves_the_days_of_the_requests_beside_it(self, channel, operator):
        _, request, _ = (
            ask(channel, "Taxis", "daily 06:00 18:00", first=on, last=on, min_length=5) for on in WEEK[:3]
        )
        before = daily(air_week(channel), "Taxis")
        operator.post(reverse("take-request-off", args=[request.pk]))
        assert all(before[:3])
        assert daily(Schedule.objects.approved(), "Taxis")[:3] == [before[0], 0, before[2]]

    def test_archiving_offers_it(self, channel, operator):
        air(channel)
        cinema = Advertiser.objects.get(name="Cinema")
        fields = {"name": "Cinema", "weight": 1, "archived": "on", "confirm": 1}
        page = operator.post(reverse("edit-advertiser", args=[cinema.pk]), fields, follow=True)
        operator.post(soup(page).select_one(".notice.warning a")["href"])
        assert daily([approved()], "Cinema") == [0]


class TestTakingBackAnApproval:
    def test_the_day_is_a_draft_again_and_the_time_zone_can_be_corrected(self, channel, fairslot):
        version = air(channel)
        channel.time_zone = "Europe/Paris"
        with pytest.raises(Refused, match="First take back the approval of 2027-07-19"):
            save_channel(channel)
        fairslot("unapprove", "--channel", "fm", "--date", MONDAY)
        version.refresh_from_db()
        assert list(channel.schedules.values_list("status", flat=True)) == [Status.DRAFT, Status.SUPERSEDED]
        assert spans_in(feed_of(channel).render()[0]) == []
        assert Notice.objects.exclude(lost=[]).count() == 2
        with pytest.raises(CommandError, match="no approved schedule"):
            fairslot("export", "--channel", "fm", "--date", MONDAY, "--format", "csv")
        save_channel(channel)
        assert air(channel).day.start.time() == time(4)

    def test_the_settings_page_names_the_day_as_the_station_writes_dates(self, channel, operator):
        air(channel)
        fields = {"name": "FM", "slug": "fm", "time_zone": "Europe/Paris", "day_start": "06:00"}
        page = operator.post(reverse("edit-channel", args=["fm"]), fields | {"closing_days": 1})
        assert words(page, "[role=alert]").endswith("First take back the approval of Mon 19 Jul 2027.")

    def test_it_is_refused_once_the_day_has_begun(self, channel, set_now):
        version = air(channel)
        set_now("2027-07-19T05:00Z")
        with pytest.raises(Refused, match="has begun"):
            approval.unapprove(version)
