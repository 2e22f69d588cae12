"""Selling, renewing and following orders on the pages."""

from datetime import date, time, timedelta
from random import Random

import pytest
from django.urls import reverse

from scheduler.models import Advertiser, Channel, Request, Share
from scheduler.workflows.planning import estimate
from scheduler.workflows.review import approval, editing
from tests.scheduler.builders import MONDAY, WEEK, air, ask, daily, order, plan, plan_days, typed
from tests.scheduler.pages import soup, words

MORNINGS = ("daily", "06:00", "12:00")
DATES = {"first_day": MONDAY, "last_day": MONDAY + timedelta(days=27)}


@pytest.fixture
def bakery(db):
    return Advertiser.objects.create(name="Bakery")


@pytest.fixture
def send(channel, bakery):
    def post(client, request=None, **fields):
        url = request.get_absolute_url() if request else reverse("new-request", args=[bakery.pk])
        return client.post(url, typed(channel, MORNINGS, **DATES | {"whole_spots": True} | fields))

    return post


class TestPromises:
    def test_one_that_does_not_fit_says_what_would_and_can_be_made_anyway(self, channel, operator, send):
        order(channel, "Cinema", 42, max_per_break=2)
        sold = {"spots_per_week": 20, "promised": "on"}
        advice = "room for 14 of the 20 spots of Bakery. The rest of its time is already promised. Make it 14"
        assert advice in words(send(operator, check=1, **sold), "#estimate")
        assert advice in words(send(operator, **sold), "[role=alert]")
        assert Request.objects.count() == 1
        assert "This promise fits" in words(send(operator, check=1, **sold | {"spots_per_week": 14}))
        assert send(operator, anyway="on", **sold).status_code == 302

    def test_a_later_week_that_is_too_full_is_found(self, channel, operator, send):
        channel.blocks.create(
            first_day=date(2027, 8, 9), start=time(), last_day=date(2027, 8, 14), end=time()
        )
        page = send(operator, spots_per_week=20, promised="on")
        assert "week from Mon 9 Aug 2027, there is room for 16 of the 20" in words(page, "[role=alert]")

    def test_an_advertiser_can_neither_make_one_nor_change_one(self, channel, bakery, sign_in, send):
        client = sign_in(bakery)
        send(client, spots_per_week=5, promised="on")
        request = Request.objects.get()
        assert (request.spots_per_week, request.promised) == (5, False)
        Request.objects.update(promised=True)
        assert send(client, request, spots_per_week=9).status_code == 403
        assert "only it can change them" in words(
            client.post(reverse("withdraw", args=[request.pk]), follow=True)
        )
        assert Request.objects.active().values_list("spots_per_week", "promised").get() == (5, True)


@pytest.mark.parametrize(
    ("fields", "number"),
    [
        ({"amount": "fair"}, None),
        ({"amount": "fair", "spots_per_week": 9}, 9),
        ({"spots_per_week": ""}, None),
    ],
)
def test_the_choice_that_changed_counts(channel, operator, send, fields, number):
    request = order(channel, "Bakery", 5, promised=False)
    send(operator, request, **{"spots_per_week": 5} | fields)
    assert Request.objects.get().spots_per_week == number


class TestLimitsThatTheStationSet:
    LIMITS = {"spots_per_week": 10, "max_total": "60", "max_per_break": 1}

    @pytest.fixture
    def client(self, operator, sign_in, bakery, send):
        send(operator, **self.LIMITS)
        return sign_in(bakery)

    @pytest.mark.parametrize("lifted", ["", 90])
    @pytest.mark.parametrize("name", LIMITS)
    def test_cannot_be_lifted(self, client, send, name, lifted):
        page = send(client, Request.objects.get(), **self.LIMITS | {name: lifted})
        assert "The station has set a limit of" in words(page, "[role=alert]")

    def test_can_be_lowered_and_restored(self, client, send):
        for number in (4, 10):
            send(client, Request.objects.get(), **self.LIMITS | {"spots_per_week": number})
            assert Request.objects.get().spots_per_week == number

    def test_outlast_a_withdrawal(self, client, send):
        client.post(reverse("withdraw", args=[Request.objects.get().pk]))
        assert "The station has set a limit" in words(send(client))
        assert not Request.objects.active().exists()

    def test_campaigns_share_them(self, client, send):
        first, half = Request.objects.get(), {"spots_per_week": 5, "max_total": "30", "max_per_break": 1}
        send(client, first, **half)
        for more in ({"spots_per_week": 6}, {"max_total": 60}, {"max_per_break": ""}):
            assert "The station has set a limit" in words(send(client, campaign="More", **half | more))
        assert send(client, campaign="More", **half).status_code == 302
        assert "campaigns together" in words(send(client, first, **self.LIMITS))

    def test_an_advertisers_own_are_its_to_lift(self, operator, sign_in, bakery, send):
        send(client := sign_in(bakery), **self.LIMITS)
        send(operator, Request.objects.get(), **self.LIMITS | {"min_length": 15})
        send(client, Request.objects.get())
        assert Request.objects.values_list("max_per_break", "max_total").get() == (None, None)


@pytest.mark.parametrize("as_operator", [True, False])
def test_renewing_is_one_step_and_only_the_station_renews_a_promise(channel, bakery, sign_in, as_operator):
    request = order(channel, "Bakery", 5, "Sat 07:00 11:00", max_per_break=2, first=MONDAY, last=WEEK[-1])
    client = sign_in(None if as_operator else bakery)
    for _ in range(2):
        client.post(reverse("renew", args=[request.pk]))
    _, again = Request.objects.all()
    assert (str(again), again.spots_per_week, again.promised) == ("2027-07-26 to 2027-08-01", 5, as_operator)
    assert [str(window) for window in again.windows.all()] == ["07:00:00 to 11:00:00"]


def test_ordered_stands_against_placed_and_advertisers_see_no_draft(channel, bakery, sign_in, set_now):
    set_now("2027-07-19T05:30Z")
    request, operator, client = order(channel, "Bakery", 14), sign_in(None), sign_in(bakery)
    first, second, _ = plan_days(channel, WEEK[:3])
    approval.approve(first)
    for url in (bakery.get_absolute_url(), request.get_absolute_url()):
        assert "6 of 14 spots placed , 4 in drafts" in words(operator.get(url))
        assert "2 of 14 spots placed" in words(client.get(url))
    assert words(operator.get(channel.get_absolute_url()), ".lines .count") == "6 of 14 4 days to plan"
    assert "Bakery 2 spots This week 6 of 14 promised" in words(operator.get(second.get_absolute_url()))


def test_a_guarantee_is_rounded_up_to_a_slot_and_left_out_where_it_is_zero(channel, bakery, operator):
    assert [Share(minimum=n, min_length=30, whole_spots=True).guaranteed for n in (0, 14, 31)] == [0, 30, 60]
    assert [Share(minimum=n, min_length=30).guaranteed for n in (0, 14, 31)] == [0, 30, 31]
    ask(channel, "Bakery", whole_spots=True)
    ask(channel, "Cinema", "daily 07:00 08:00", whole_spots=True)
    ask(channel, "Garage", "daily 07:00 08:00", whole_spots=True)
    shares = words(operator.get(air(channel).get_absolute_url()), ".shares li")
    assert shares.startswith(
        "Bakery 6 spots, fair share 6 spots, guaranteed 2 spots Cinema 1 spot, fair share 1 spot G"
    )


def test_the_estimate_is_close_to_what_a_plan_then_gives(channel):
    random = Random(1)
    asked = [
        ask(channel, f"Shop {n}", f"daily {start}:00 {start + random.randint(2, 4)}:00", whole_spots=True)
        for n in range(4)
        for start in [random.randint(6, 9)]
    ]
    drafts = plan_days(channel, WEEK)
    for request in asked:
        expected = estimate.estimate(request, list(request.windows.all()), MONDAY).seconds // 30
        assert expected == pytest.approx(sum(daily(drafts, request.advertiser.name)), abs=3)


def test_spots_for_sale_are_the_same_before_and_after_planning(channel, operator):
    order(channel, "Bakery", 14, "daily 06:00 10:00")
    order(channel, "Cinema", 7, "daily 10:00 11:00", promised=False)
    for is_estimate in (True, False):
        page = operator.get(reverse("for-sale", args=["fm"]), {"from": MONDAY})
        assert words(page, "tfoot td") == "6 5 free " * 7 + "42 35 free"
        assert ("are estimates" in words(page)) == is_estimate
        plan_days(channel, WEEK)


@pytest.mark.parametrize("is_approved", [False, True])
def test_planning_again_warns_of_edits_by_hand_and_the_draft_is_not_ticked(channel, operator, is_approved):
    ask(channel, "Bakery", whole_spots=True)
    edited = plan(channel)
    editing.change_slot(edited, 0, edited.slots.first(), None)
    if is_approved:
        approval.approve(edited, acknowledged=True)
    week = f"{channel.get_absolute_url()}?from={MONDAY}"
    for url in (week, edited.get_absolute_url(), reverse("day", args=["fm", MONDAY])):
        assert "has 1 change made by hand, which planning again can undo" in words(operator.get(url))
    draft, untouched = plan_days(channel, WEEK[:2])
    assert "undoes 1 change made by hand in version 1" in words(operator.get(draft.get_absolute_url()))
    assert [box["id"] for box in soup(operator.get(week)).select("[checked]")] == [f"draft-{untouched.pk}"]


def test_the_page_suggests_separation_and_spot_lengths_for_a_new_channel(channel, operator):
    page = soup(operator.get(reverse("new-channel")))
    assert page.select_one("[name=separation]")["value"] == "15"
    assert "30 s" in page.select_one("[name=spot_lengths]")["value"]
    assert list(Channel.objects.values_list("separation", "spot_lengths")) == [(None, [])]


def test_comparing_methods_gives_a_bound_that_knows_the_promises(channel, operator):
    order(channel, "Bakery", 21, "daily 08:00 12:00")
    plan(channel)
    assert "Within 0.1% of the fairest possible." in operator.get(f"/channels/fm/{MONDAY}/compare/").text
