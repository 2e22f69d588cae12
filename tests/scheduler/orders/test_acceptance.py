"""Where the station wants it, an advertiser's own request waits to be accepted."""

import pytest
from django.core import mail
from django.urls import reverse

from scheduler.models import Advertiser, Proposal, Request, Station, TrailEntry
from scheduler.workflows.publishing import notices
from tests.scheduler.api.calls import Program, error, wish
from tests.scheduler.builders import MONDAY, ask, daily, plan
from tests.scheduler.pages import filled_in, words


@pytest.fixture
def bakery(channel):
    Station.objects.create(accepts_requests=True)
    return Advertiser.objects.create(name="Bakery")


@pytest.fixture
def asked(bakery):
    return Program(bakery).read("post", "requests", wish(bakery, spots_per_day=3, max_per_break=1))


def decide(operator, asked, button, **typed):
    return operator.post(
        *filled_in(operator.get(reverse("decide", args=[asked["id"]])), button, **typed), follow=True
    )


def test_it_gets_nothing_until_the_operator_has_seen_the_cost_and_accepted(channel, asked, operator):
    ask(channel, "Cinema", whole_spots=True)
    assert (asked["accepted"], daily([plan(channel)], "Bakery")) == (False, [0])
    assert "waits for the station to accept it" in asked["note"]
    assert "1 request waits to be accepted Bakery" in words(operator.get("/today/"))
    page = words(operator.get(reverse("decide", args=[asked["id"]])))
    assert "21 spots in all" in page
    assert "It would get about 21 spots" in page
    assert "Cinema: about 21 spots less" in page
    assert "Accepted the request of Bakery" in words(decide(operator, asked, "Accept"))
    assert (daily([plan(channel)], "Bakery"), Proposal.objects.count()) == ([3], 0)


def test_days_on_which_it_waited_earn_no_debt(channel, asked, operator, set_now):
    set_now("2027-07-22T12:00Z")
    decide(operator, asked, "Accept and promise")
    request = Request.objects.get()
    assert (request.promised, str(request.first_day), request.debts.count()) == (True, "2027-07-22", 0)


def test_a_promise_that_does_not_fit_is_asked_about(bakery, operator):
    asked = Program(bakery).read("post", "requests", wish(bakery, spots_per_day=9))
    page = decide(operator, asked, "Accept and promise")
    assert ("there is room for 6" in words(page), Request.objects.get().waits) == (True, True)
    operator.post(*filled_in(page, "Accept and promise", anyway="on"))
    assert Request.objects.get().promised


def test_declining_needs_a_reason_which_the_advertiser_is_told(bakery, sign_in, operator, settings):
    settings.EMAIL_HOST, client = "mail.example.org", sign_in(bakery)
    asked = Program(bakery).read("post", "requests", wish(bakery))
    assert "Say why" in words(decide(operator, asked, "Decline"))
    decide(operator, asked, "Decline", reason="Mornings are <sold> out.")
    assert "Declined Mornings are <sold> out." in words(client.get(bakery.get_absolute_url()))
    assert Request.objects.on_file().count() == 0
    assert "Mornings are <sold> out." in TrailEntry.objects.first().text
    notices.send_due()
    [sent] = mail.outbox
    assert "has declined your request on FM" in sent.body
    assert "Mornings are <sold> out." in sent.body
    assert "approved changes" not in sent.body


@pytest.mark.parametrize(
    ("change", "waits"),
    [
        ({"spots_per_day": 4}, True),
        ({"spots_per_day": None}, True),
        ({"spots_per_day": None, "spots_per_week": 50}, True),
        ({"last_day": "2027-08-31"}, True),
        ({"min_length": 60}, True),
        ({"max_per_break": None}, True),
        ({"windows": [{"start": "07:00", "end": "11:00"}]}, True),
        ({"spots_per_day": 2}, False),
        ({"last_day": "2027-07-23", "reference": "PO 7"}, False),
        ({"windows": [{"start": "07:00", "end": "09:00"}]}, False),
    ],
)
def test_only_a_rise_waits_and_meanwhile_the_request_stays_as_it_was(bakery, asked, change, waits):
    station, address = Program(), f"requests/{asked['id']}"
    running = station.read("post", f"{address}/accept")
    assert station.read("post", f"{address}/accept") == running
    answer = Program(bakery).read("put", address, running | change)
    assert bool(answer["proposal"]) == waits == bool(station.read("get", "requests", waiting=True)["items"])
    if waits:
        assert answer | {"proposal": None, "note": ""} == running
        answer = station.read("post", f"{address}/accept")
    assert all(answer[name] == value for name, value in change.items() if name != "windows")


def test_a_rise_that_was_accepted_for_later_cannot_be_brought_forward(bakery, asked):
    station, own, address = Program(), Program(bakery), f"requests/{asked['id']}"
    more = station.read("post", f"{address}/accept") | {"spots_per_day": 4}
    own.read("put", address, more, applies_from="2027-07-24")
    station.read("post", f"{address}/accept")
    assert own.read("put", address, more, applies_from="2027-07-20")["proposal"]


def test_accepting_keeps_what_the_station_has_changed_meanwhile(bakery, asked):
    station, address = Program(), f"requests/{asked['id']}"
    running = station.read("post", f"{address}/accept")
    Program(bakery).read("put", address, running | {"spots_per_day": 4})
    station.read("put", address, running | {"last_day": "2027-09-12", "reference": "PO 9"})
    answer = station.read("post", f"{address}/accept")
    assert (answer["spots_per_day"], answer["last_day"], answer["reference"]) == (4, "2027-09-12", "PO 9")


def test_a_declined_rise_leaves_the_request_running(channel, bakery, asked):
    station, address = Program(), f"requests/{asked['id']}"
    Program(bakery).read("put", address, station.read("post", f"{address}/accept") | {"spots_per_day": 4})
    answer = station.read("post", f"{address}/decline", {"reason": "Three is plenty."})
    assert (answer["withdrawn"], answer["proposal"]["declined_because"]) == (False, "Three is plenty.")
    assert station.read("post", f"{address}/decline", {"reason": "Three is plenty."}) == answer
    assert daily([plan(channel, MONDAY)], "Bakery") == [3]
    assert error(station.send("post", f"{address}/accept"))[0] == 409


def test_sending_it_twice_files_it_once_and_an_operators_change_accepts_it(bakery, asked):
    again = Program(bakery).read("post", "requests", wish(bakery, spots_per_day=3, max_per_break=1))
    assert (again["id"], again["note"]) == (asked["id"], asked["note"])
    answer = Program().read("put", f"requests/{asked['id']}", asked | {"price": "9"})
    assert (answer["accepted"], answer["proposal"], answer["price"]) == (True, None, "9.00")


def test_a_new_station_is_asked_once(channel, operator):
    page = operator.get("/today/")
    operator.post(*filled_in(page, "Let them wait"))
    assert Station.stored().accepts_requests is True
    assert "wait for you?" not in words(operator.get("/today/"))
