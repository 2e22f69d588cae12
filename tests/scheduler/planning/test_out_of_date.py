"""No schedule that is out of date leaves the station without a word."""

import io

import pytest
from django.core.management import call_command
from django.db.models import F
from django.urls import reverse

from scheduler.clock import ONE_DAY
from scheduler.models import Advertiser, Request
from scheduler.workflows.files.exporting import export
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.sales import requests
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan, window
from tests.scheduler.pages import soup, words

BOARD = f"/channels/fm/?from={MONDAY}"
SPOTS = {"whole_spots": True, "max_per_break": 1}
GONE = "No longer asking for this day: Bakery."


@pytest.fixture
def approved(channel):
    add_breaks(channel, "08:20", "16:20")
    ask(channel, "Bakery", **SPOTS)
    ask(channel, "Cinema", "daily 08:00 09:00", **SPOTS)
    Advertiser.objects.update(cart=F("pk"))
    return air(channel)


def request_of(name):
    return Request.objects.get(advertiser__name=name)


def causes(channel):
    return [day.causes for day in out_of_date.in_feed(channel)]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda channel: requests.withdraw(request_of("Bakery")), [GONE]),
        (lambda channel: ask(channel, "Florist"), ["Newly asking for this day: Florist."]),
        (
            lambda channel: [ask(channel, f"Shop {number}") for number in range(7)],
            ["Newly asking for this day: Shop 0, Shop 1, Shop 2, Shop 3, Shop 4 and 2 more."],
        ),
        (
            lambda channel: requests.save_request(request_of("Cinema"), [window("daily 16:00 17:00")]),
            ["Changed request or rules: Cinema."],
        ),
        (
            lambda channel: Request.objects.update(min_length=20),
            ["Changed request or rules: Bakery, Cinema."],
        ),
        (
            lambda channel: Advertiser.objects.filter(name="Cinema").update(name="Odeon", weight=2),
            ["Changed request or rules: Odeon."],
        ),
        (lambda channel: add_breaks(channel, "12:20"), ["The breaks have changed."]),
        (lambda channel: Advertiser.objects.filter(name="Cinema").update(name="Odeon"), []),
        (lambda channel: ask(channel, "Florist", "Tue 10:00 11:00"), []),
    ],
)
def test_what_changed_is_named(channel, approved, change, expected):
    change(channel)
    assert causes(channel) == expected


@pytest.mark.parametrize("kind", ["csv", "ics", "problem", "rivendell"])
def test_every_export_warns_and_still_gives_the_approved_day(channel, approved, operator, kind):
    air(channel, MONDAY - ONE_DAY)
    before = export(channel, kind, MONDAY)
    assert before.warnings == []
    Request.objects.filter(advertiser__name="Bakery").update(last_day=MONDAY - ONE_DAY)

    output, errors = io.StringIO(newline=""), io.StringIO()
    call_command(
        "export", "--channel=fm", f"--date={MONDAY}", f"--format={kind}", stdout=output, stderr=errors
    )
    assert f"Warning: The approved schedule for {MONDAY} is out of date. {GONE}" in errors.getvalue()
    assert output.getvalue().encode() == before.content

    download = {"format": kind, "date": MONDAY}
    assert GONE in words(operator.get("/channels/fm/files/", download), "[role=alert]")
    assert operator.get("/channels/fm/files/", download | {"anyway": 1}).getvalue().endswith(before.content)


def test_the_list_of_feeds_warns(channel, approved):
    requests.withdraw(request_of("Bakery"))
    call_command("feeds", "--channel=fm", stdout=io.StringIO(), stderr=(errors := io.StringIO()))
    assert GONE in errors.getvalue()


def test_the_printed_log_and_the_review_page_warn(channel, approved, operator):
    pages = [reverse("log", args=[approved.pk]), approved.get_absolute_url()]
    assert not any(GONE in words(operator.get(page)) for page in pages)
    requests.withdraw(request_of("Bakery"))
    assert all(GONE in words(operator.get(page), ".notice:not(.screen-only)") for page in pages)


def test_the_board_warns_until_a_new_version_is_approved(channel, approved, operator):
    def flags():
        return words(operator.get(BOARD), ".week-notes li").removeprefix("Mon 19: ")

    requests.withdraw(request_of("Bakery"))
    assert flags() == f"The approved version is out of date. {GONE} Plan the day again."
    plan(channel)
    assert flags() == f"The approved version is out of date. {GONE} Approve the new draft."
    ask(channel, "Bakery", **SPOTS)
    assert flags() == "The draft is out of date. Newly asking for this day: Bakery. Plan the day again."
    air(channel)
    assert flags() == ""


def test_the_channels_feed_warns_of_days_beyond_the_week_shown(channel, approved, operator):
    assert not soup(operator.get("/channels/fm/")).select("#out-of-date")
    requests.withdraw(request_of("Bakery"))
    assert "Mon 19 Jul 2027" in words(operator.get("/channels/fm/"), "#out-of-date")


def test_an_advertiser_hears_of_its_own_changes_and_the_breaks_only(channel, approved, sign_in):
    clients = {advertiser: sign_in(advertiser) for advertiser in Advertiser.objects.all()}

    def warned():
        pages = {who.name: client.get(who.get_absolute_url()) for who, client in clients.items()}
        assert "Bakery" not in pages["Cinema"].text
        assert not any("out of date" in page.text for page in pages.values())
        return [name for name, page in pages.items() if words(page, "#may-change")]

    assert warned() == []
    requests.withdraw(request_of("Bakery"))
    assert warned() == ["Bakery"]
    add_breaks(channel, "08:20", length=30)
    assert warned() == ["Bakery", "Cinema"]
    for_operator = sign_in(None).get(request_of("Cinema").advertiser.get_absolute_url())
    assert "Mon 19 Jul 2027 on FM" in words(for_operator, "#out-of-date")


def test_on_a_day_on_air_only_the_hours_ahead_matter(channel, approved, set_now):
    set_now("2027-07-19T12:00Z")
    air(channel)
    requests.withdraw(request_of("Cinema"))
    assert causes(channel) == []
    requests.withdraw(request_of("Bakery"))
    assert causes(channel) == [GONE]


def test_nobody_is_asked_to_plan_an_aired_day_again(channel, approved, sign_in, set_now):
    set_now("2027-07-29T12:00Z")
    operator = sign_in(None)
    requests.save_request(request_of("Bakery"), [window("daily 16:00 17:00")])
    review = words(operator.get(approved.get_absolute_url()))
    assert ("Approved" in review, "Plan the day again" in review) == (True, False)
    assert export(channel, "csv", MONDAY).warnings == []
    assert "out of date" not in words(operator.get(BOARD))
