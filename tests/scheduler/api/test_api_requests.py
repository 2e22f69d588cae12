from datetime import date

import pytest

from scheduler.models import Channel, Request, TrailEntry
from tests.scheduler.api.calls import Program, error, wish
from tests.scheduler.builders import add_breaks, add_channel, ask, lengths_on
from tests.scheduler.stored import stored


def test_a_request_is_filed_read_changed_and_withdrawn(sales, bakery):
    windows = [{"days": ["sat", "sun"], "start": "22:00", "end": "02:00"}, {"programme": "Breakfast"}]
    filed = sales.read("post", "requests", wish(bakery, campaign=" Spring ", windows=windows))
    path = f"requests/{filed['id']}"
    assert sales.read("get", path) == filed
    assert (filed["campaign"], filed["whole_spots"]) == ("Spring", False)
    assert filed["windows"][0] == windows[0] | {"programme": ""}

    changed = sales.read("put", path, filed | {"min_length": 20})
    assert changed == filed | {"min_length": 20}
    assert Request.objects.get().min_length == 20
    assert sales.read("delete", path) == changed | {"withdrawn": True}
    assert sales.read("get", "requests") == {"count": 0, "items": []}
    assert error(sales.send("put", path, filed))[0] == 409


def test_changes_are_signed_with_the_tokens_account(sales, bakery):
    sales.read("post", "requests", wish(bakery))
    assert TrailEntry.objects.get(text__startswith="Filed").user == sales.user


@pytest.mark.slow
@pytest.mark.parametrize("as_station", [True, False])
@pytest.mark.parametrize("now", ["2027-01-01T00:00Z", "2027-07-20T09:00Z"], ids=["open", "part closed"])
@pytest.mark.parametrize("method", ["post", "put", "delete"])
def test_a_repeated_call_acts_once(bakery, set_now, as_station, now, method):
    Channel.objects.update(closing_time="12:00", closing_days=1)
    caller = Program(None if as_station else bakery)
    first = caller.read("post", "requests", wish(bakery))
    set_now(now)
    call = {
        "post": ("requests", wish(bakery, first_day="2027-08-01", last_day="2027-08-02", max_total=60)),
        "put": (f"requests/{first['id']}", first | {"max_total": 60}),
        "delete": (f"requests/{first['id']}",),
    }[method]
    before = stored()
    answer = caller.read(method, *call)
    after = stored()
    assert caller.read(method, *call) | {"note": ""} == answer | {"note": ""}
    assert stored() == after != before


def test_an_advertisers_change_leaves_closed_days_alone(bakery, set_now):
    Channel.objects.update(closing_time="12:00", closing_days=1)
    agency = Program(bakery)
    filed = agency.read("post", "requests", wish(bakery))
    set_now("2027-07-20T09:00Z")
    rest = agency.read("put", f"requests/{filed['id']}", filed | {"min_length": 20})
    assert rest["note"].startswith("The change applies from 2027-07-21.")
    assert agency.read("get", "requests")["items"] == [filed | {"min_length": 20}]
    assert lengths_on(Channel.objects.get(), "2027-07-20", "2027-07-21") == [30, 20]


def test_a_change_can_apply_from_a_chosen_day(channel, sales, bakery):
    filed = sales.read("post", "requests", wish(bakery))
    sales.read("put", f"requests/{filed['id']}", filed | {"min_length": 20}, applies_from="2027-07-22")
    assert lengths_on(channel, "2027-07-21", "2027-07-22") == [30, 20]


def test_a_promise_has_to_fit_and_only_the_station_makes_one(channel, sales, bakery):
    add_breaks(channel, "08:20", length=30)
    promise, agency = wish(bakery, spots_per_week=8, promised=True), Program(bakery)
    assert error(agency.send("post", "requests", promise))[0] == 403
    status, message = error(sales.send("post", "requests", promise))
    assert (status, "room for 7 of the 8 spots" in message, Request.objects.count()) == (409, True, 0)

    made = sales.read("post", "requests", promise, anyway=True)
    assert made["promised"]
    assert made["whole_spots"]
    for call in [("put", made | {"promised": False}), ("delete", None)]:
        assert "only it can change them" in error(agency.send(call[0], f"requests/{made['id']}", call[1]))[1]


def test_an_advertiser_cannot_lift_the_stations_limit(sales, bakery):
    limited = sales.read("post", "requests", wish(bakery, max_total=60))
    answer = Program(bakery).send("put", f"requests/{limited['id']}", limited | {"max_total": None})
    assert error(answer)[1].startswith("The station has set a limit of 1 min a day")


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"first_day": 1816000000}, "first_day", "Write a date like"),
        ({"first_day": "07/08/2027"}, "first_day", "Write a date like"),
        ({"last_day": "2027-02-30"}, "last_day", "2027-02-30"),
        ({"last_day": "2027-07-01"}, "last_day", "before the first day"),
        ({"min_length": True}, "min_length", "integer"),
        ({"max_per_break": 1}, "max_per_break", "whole spots"),
        ({"spots_a_week": 5}, "spots_a_week", "not permitted"),
        ({"campaign": "a\0b"}, "campaign", "pattern"),
        ({"windows": []}, "windows", "at least 1"),
        ({"windows": [{"start": "07:00"}]}, "windows.0", "either `start` and `end`"),
        ({"windows": [{"start": "7am", "end": "10:00"}]}, "windows.0.start", "pattern"),
    ],
)
def test_a_wrong_value_is_named(sales, bakery, change, field, cause):
    answer = sales.send("post", "requests", wish(bakery, **change))
    [detail] = answer.json()["details"]
    assert (error(answer)[0], detail["field"]) == (422, field)
    assert cause in detail["message"]
    assert not Request.objects.exists()


def test_a_request_keeps_its_advertiser_channel_and_campaign(sales, bakery):
    filed = sales.read("post", "requests", wish(bakery))
    moved = filed | {"advertiser": bakery.pk + 1, "channel": "am", "campaign": "Other"}
    details = sales.send("put", f"requests/{filed['id']}", moved).json()["details"]
    assert [detail["field"] for detail in details] == ["advertiser", "channel", "campaign"]


def test_lists_are_paged_and_filtered_in_few_queries(channel, sales, django_assert_num_queries):
    made = [ask(channel, f"Shop {n}", last=date(2027, 1, 2)).pk for n in range(5)]
    elsewhere = ask(add_channel("am"), "Shop 0")

    def listed(**query):
        with django_assert_num_queries(5):
            page = sales.read("get", "requests", **query)
        return page["count"], [item["id"] for item in page["items"]]

    assert listed(channel="fm") == (5, made)
    assert listed(limit=2, offset=3) == (6, made[3:])
    assert listed(advertiser=elsewhere.advertiser_id) == (2, [made[0], elsewhere.pk])
    assert error(sales.send("get", "requests", limit=1001))[0] == 422


def test_withdrawing_when_every_day_has_closed_answers_with_a_note(bakery, set_now):
    Channel.objects.update(closing_time="12:00", closing_days=1)
    agency = Program(bakery)
    filed = agency.read("post", "requests", wish(bakery))
    set_now(f"{filed['last_day']}T09:00Z")
    answer = agency.read("delete", f"requests/{filed['id']}")
    assert not answer["withdrawn"]
    assert answer["note"].startswith("This request cannot be withdrawn")
