"""The Fairness page, two advertisers side by side, and what an advertiser sees of its own share."""

from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.models import Advertiser, Daypart, Outcome, Play, Status
from tests.scheduler.builders import MONDAY, WEEK, add_channel
from tests.scheduler.pages import filled_in, soup, words

PAGE, PAIR = "/channels/fm/fairness/", "/channels/fm/fairness/side-by-side/"


def give(channel, name, *hours, fair=None, on=MONDAY, length=30, status=Status.APPROVED, **share):
    """Store an advertiser's part of a day: a spot in each of these hours, and a fair share in seconds."""
    advertiser, _ = Advertiser.objects.get_or_create(name=name)
    day, _ = channel.schedules.get_or_create(
        date=on,
        version=Status.values.index(status),
        status=status,
        time_zone=channel.time_zone,
        day_start=channel.day_start,
    )
    airtime = length * len(hours)
    shortfall = 0 if fair is None else fair - airtime
    share = {"whole_spots": True, "min_length": length, "campaign": ""} | share
    day.shares.create(
        advertiser=advertiser, usable=600, minimum=0, airtime=airtime, shortfall=shortfall, **share
    )
    for hour in hours:
        start = (hour - 6) % 24 * 3600 + 60 * day.slots.count()
        day.slots.create(advertiser=advertiser, campaign=share["campaign"], start=start, end=start + length)
    return advertiser


def rows(page, table):
    return [" ".join(row.get_text(" ").split()) for row in soup(page).select(f"{table} tbody tr")]


def test_whoever_is_within_a_spot_or_so_of_its_share_is_level(channel, operator):
    give(channel, "Bakery", 7, 8, 16, fair=50)
    give(channel, "Cinema", fair=72, length=60)
    page = operator.get(PAGE)
    assert words(page, "#verdict") == "Airtime was shared fairly. Furthest behind is Cinema, by 1.2 spots."
    assert rows(page, ".fair-shares") == ["Cinema 0 s 1 min 12 s Level", "Bakery 1 min 30 s 50 s Level"]
    assert not soup(page).select(".flag")


def test_days_and_campaigns_add_up_and_promises_stand_apart(channel, operator):
    for on in WEEK[:2]:
        give(channel, "Bakery", 7, 8, fair=30, on=on)
        give(channel, "Bakery", 16, fair=15, on=on, campaign="Cakes")
        give(channel, "Bakery", 12, on=on, campaign="Rolls", promised=True)
        give(channel, "Cinema", fair=45, on=on)
    give(channel, "Garage", 20, promised=True, length=60)
    page = operator.get(PAGE)
    assert words(page, "#verdict") == (
        "Airtime was not shared evenly: 1 advertiser fell behind. Furthest behind is Cinema, by 3 spots."
    )
    assert rows(page, ".fair-shares") == [
        "Cinema 0 s 1 min 30 s 3 spots behind",
        "Bakery 3 min 1 min 30 s 3 spots ahead 1 min",
        "Garage All of its airtime was promised. 1 min",
    ]
    assert (
        words(page, ".by-daypart thead") == "Advertiser In all Morning drive Midday Afternoon drive Evening"
    )
    assert rows(page, ".by-daypart") == ["Bakery 8 4 2 2 0", "Cinema 0 0 0 0 0", "Garage 1 0 0 0 1"]


def test_one_far_ahead_is_not_fair_however_thinly_the_others_pay(channel, operator):
    give(channel, "Bakery", 7, 8, 9, fair=30)
    for name in ("Cinema", "Garage"):
        give(channel, name, fair=30)
    assert words(operator.get(PAGE), "#verdict").startswith(
        "Airtime was not shared evenly: Bakery is 2 spots ahead."
    )


def test_being_ahead_at_nobodys_cost_is_fair(channel, operator):
    give(channel, "Bakery", 7, 8, 9, fair=30)
    give(channel, "Cinema", 12)
    assert words(operator.get(PAGE), "#verdict") == "Airtime was shared fairly. Nobody is behind."


def test_a_tiny_minimum_does_not_make_a_few_seconds_many_spots(channel, operator):
    give(channel, "Bakery", 7, fair=45, whole_spots=False, min_length=1)
    assert words(operator.get(PAGE), "#verdict").endswith("fairly. Furthest behind is Bakery, by 0.5 spots.")


def test_only_this_channels_approved_days_in_the_period_count(channel, operator):
    give(channel, "Bakery", 7, on=WEEK[1])
    for on in (WEEK[0], WEEK[2]):
        give(channel, "Bakery", 7, on=on)
    for status in (Status.DRAFT, Status.SUPERSEDED):
        give(channel, "Bakery", 7, fair=600, on=WEEK[1], status=status)
    give(add_channel("am"), "Bakery", 7, fair=600, on=WEEK[1])
    page = operator.get(PAGE, {"first": WEEK[1], "last": WEEK[1]})
    assert rows(page, ".fair-shares") == ["Bakery 30 s 30 s Level"]
    assert "3 approved days from Thu 24 Jun 2027 to Wed 21 Jul 2027" in words(operator.get(PAGE))


def test_dayparts_go_by_the_clock_and_may_overlap_or_leave_gaps(channel, operator):
    Daypart.objects.create(name="Late Saturday", days=0b0100000, start="23:00", end="01:30")
    # The clocks go back at 02:00 that night, so the last spot, 24 hours into the day, is at 05:00.
    bakery = give(channel, "Bakery", 7, 23, 0, on=date(2027, 10, 30))
    bakery.slots.create(schedule=channel.schedules.get(), start=24 * 3600, end=24 * 3600 + 30)
    page = operator.get(PAGE)
    assert words(page, ".by-daypart thead") == "Advertiser In all Overnight Evening Late Saturday Other times"
    assert rows(page, ".by-daypart") == ["Bakery 4 2 1 2 1"]


def test_a_period_with_nothing_to_share_says_so(channel, operator):
    assert words(operator.get(PAGE), "#verdict") == "No day in this period is approved."
    give(channel, "Garage", 20, promised=True)
    assert words(operator.get(PAGE), "#verdict") == "No airtime was shared out."


@pytest.mark.parametrize("address", [PAGE, PAIR])
@pytest.mark.parametrize(
    ("last", "error"),
    [
        ("2027-07-18", "before the first day"),
        ("2028-07-19", "at most 366 days"),
        ("soon", "soon"),
        ("", "required"),
    ],
)
def test_a_wrong_period_is_named_and_kept(channel, operator, address, last, error):
    page = operator.get(address, {"first": MONDAY, "last": last})
    assert error in words(page, "#field-errors")
    assert soup(page).select_one("#id_first")["value"] == str(MONDAY)
    assert not soup(page).select("#verdict")


def test_two_advertisers_are_set_side_by_side(channel, operator):
    ada, ben = give(channel, "Ada", 7, 8, 16, fair=75), give(channel, "Ben", 16, length=60, promised=True)
    give(channel, "Cinema", 12)
    for slot, outcome in zip(ada.slots.all(), (Outcome.AIRED, Outcome.MISSED), strict=False):
        Play.objects.create(slot=slot, outcome=outcome)
    overview = operator.get(PAGE)
    assert "1 spot missed or cut short" in rows(overview, ".fair-shares")[1]
    page = operator.get(*filled_in(overview, "Compare", one=ada.pk, other=ben.pk))
    assert words(page, "#verdict") == "Ada was given 30 s more airtime than Ben."
    assert rows(page, ".pair") == [
        "Days asked for 1 1",
        "Promised airtime 0 s 1 min",
        "Shared airtime 1 min 30 s 0 s",
        "Fair share 1 min 15 s 0 s",
        "Planned",
        "In all 3 spots 1 min 30 s 1 spot 1 min",
        "By daypart",
        "Morning drive 2 spots 1 min None",
        "Afternoon drive 1 spot 30 s 1 spot 1 min",
        "What is known to have aired",
        "Aired 1 spot 30 s None",
        "Cut short None None",
        "Missed 1 spot 30 s None",
        "Unconfirmed or to come 1 spot 30 s 1 spot 1 min",
    ]


def test_any_two_can_be_compared_but_not_one_with_itself(channel, operator):
    ada, ben, silent = give(channel, "Ada", 7), give(channel, "Ben", 8), Advertiser.objects.create(name="Cy")

    def compare(one, other):
        return words(operator.get(PAIR, {"one": one.pk, "other": other.pk}), "#verdict, #field-errors")

    assert compare(ada, ben) == "Ada and Ben were given the same airtime."
    assert compare(silent, ben) == "Ben was given 30 s more airtime than Cy."
    assert compare(ada, ada) == "Beside: Choose two different advertisers."


@pytest.mark.parametrize(
    ("fair", "sentence"),
    [
        (90, "You have your fair share, to within a spot or so."),
        (150, "You are 3 spots behind your fair share."),
        (6, "You are 1.8 spots ahead of your fair share."),
    ],
)
def test_an_advertiser_sees_its_own_share_and_nothing_of_others(channel, sign_in, fair, sentence):
    bakery = give(channel, "Bakery", 7, 16, fair=fair)
    give(channel, "Bakery", 8, campaign="Rolls", promised=True)
    owner, address = sign_in(bakery), bakery.get_absolute_url()

    def seen():
        pages = owner.get(address), owner.get(f"{address}statement/", {"first": MONDAY, "last": MONDAY})
        return [soup(page).select_one(".own-share") for page in pages]

    alone = seen()
    give(channel, "Cinema", 12, 13, 14, 20, fair=600)
    assert seen() == alone
    for section in alone:
        text = " ".join(section.get_text(" ").split())
        assert sentence in text
        assert "you were given 1 min of shared airtime" in text
        assert "Your 30 s of promised airtime came on top." in text
        assert text.endswith("Morning drive 2 spots 1 min Afternoon drive 1 spot 30 s")


def test_an_operator_is_not_spoken_to_as_the_advertiser(channel, operator):
    page = operator.get(give(channel, "Bakery", 7, 16, fair=150).get_absolute_url())
    assert "It is 3 spots behind its fair share." in words(page, ".own-share")
    assert "you" not in words(page, ".own-share, .air-week").lower()
    assert words(page, ".sections [aria-current]") == "Advertisers"


def test_queries_do_not_grow_with_advertisers_or_days(channel, operator):
    ada, ben = give(channel, "Ada", 7), give(channel, "Ben", 8)

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert words(operator.get(PAGE), "#verdict")
            assert words(operator.get(PAIR, {"one": ada.pk, "other": ben.pk}), "#verdict")
        return len(made)

    few = queries()
    for on in WEEK[1:]:
        for name in ("Ada", "Ben", "Cy", "Di"):
            give(channel, name, 12, 16, on=on)
    assert queries() <= few
