"""A number that no database column can hold is answered like any other that is wrong."""

import re

import pytest
from bs4 import BeautifulSoup
from django.core.management import CommandError
from django.urls import URLResolver, get_resolver

from scheduler.api.urls import api
from tests.scheduler.api.calls import Program, error, wish
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, order, plan

HUGE = [2**31, 2**63, -(2**63) - 1, "9" * 5000]
SCHEMA = api.get_openapi_schema(path_prefix="")


@pytest.fixture
def promise(channel):
    add_breaks(channel, "10:20", "15:20", length=60)
    return order(channel, "Bakery", 14)


@pytest.fixture
def draft(channel, promise):
    air(channel)
    return plan(channel)


def routes(patterns, prefix="/"):
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


@pytest.mark.parametrize("number", [2**31, 2**63, -(2**63) - 1])
def test_an_advertiser_that_cannot_exist_has_no_requests(promise, number):
    sales = Program()
    assert sales.read("get", "requests", advertiser=promise.advertiser_id)["count"] == 1
    assert sales.read("get", "requests", advertiser=number) == {"count": 0, "items": []}


def test_an_id_in_any_address_is_answered_like_an_unknown_one(operator, channel):
    token = {"Authorization": f"Bearer {Program().token}"}
    numbered = [route for route in routes(get_resolver().url_patterns) if "<int:" in route]
    assert len(numbered) > 40

    def statuses(route, number):
        path = re.sub(r"<int:\w+>", str(number), route.replace("<slug:slug>", "fm"))
        path += f"?first={MONDAY}&last={MONDAY}"
        return [operator.generic(verb, path, headers=token).status_code for verb in ("GET", "POST", "DELETE")]

    for route in numbered:
        assert statuses(route, 2**63) == statuses(route, 999_999), route


def test_a_slots_start_changes_nothing(operator, draft):
    before = list(draft.slots.values())
    for route in (route for route in routes(get_resolver().url_patterns) if "<int:start>" in route):
        for number in HUGE:
            path = route.replace("<int:pk>", str(draft.pk)).replace("<int:start>", str(number))
            assert operator.post(path, {"edits": 0, "to": 15600}).status_code < 500, route
    assert list(draft.slots.values()) == before


def test_the_api_names_the_number_that_it_refuses(promise):
    sales, given = Program(), SCHEMA["components"]["schemas"]["GivenRequest"]["properties"]
    for name in (name for name, shape in given.items() if "integer" in str(shape)):
        for number in HUGE:
            answer = sales.send("post", "requests", wish(promise.advertiser) | {name: number})
            assert error(answer)[0] in (404, 422)
            assert name in error(answer)[1]
    for name in ("limit", "offset"):
        for number in HUGE:
            status, message = error(sales.send("get", "requests", **{name: number}))
            assert (status, message.partition(":")[0]) == (422, name)


@pytest.mark.slow
def test_no_field_of_a_page_breaks_it(operator, promise, draft):
    advertisement = advertise("Bakery", "Rolls", script="Hello")
    schedule, advertiser = f"/schedules/{draft.pk}/", f"/advertisers/{promise.advertiser_id}/"
    pages = [
        *(schedule, f"{schedule}slots/{draft.slots.first().start}/", f"/requests/{promise.pk}/"),
        *(f"{advertiser}edit/", f"/advertisements/{advertisement.pk}/", "/dayparts/"),
        *(f"/channels/fm/{page}?from={MONDAY}" for page in ("", "settings/", "breaks/", "aired/", "blocks/")),
    ]
    tried = set()
    for page in pages:
        for form in BeautifulSoup(operator.get(page).text, "html.parser").select("main form[method=post]"):
            fields = {
                field["name"]: value_of(field) for field in form.select("input[name], select, textarea")
            }
            action = form.get("action") or page
            for name in sorted(fields.keys() | {button["name"] for button in form.select("button[name]")}):
                if (kind := re.sub(r"\d+", "", f"{action} {name}")) not in tried:
                    tried.add(kind)
                    assert operator.post(action, fields | {name: 2**63}).status_code < 500, kind
    assert len(tried) > 60


def value_of(field):
    if field.name == "select":
        return (field.select_one("[selected]") or field.option)["value"]
    is_unticked = field.get("type") in ("checkbox", "radio") and not field.has_attr("checked")
    return "" if is_unticked else field.get("value", field.text)


def test_no_query_breaks_a_page(operator, draft):
    for number in HUGE:
        for page in ("/changes/", "/advertisers/", f"/schedules/{draft.pk}/"):
            query = dict.fromkeys(["before", "q", "advertiser", "at"], number)
            assert operator.get(page, query, follow=True).status_code == 200


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"plan --channel fm --date {MONDAY} --here --days", "days"),
        (f"approve --channel fm --date {MONDAY} --days", "days"),
        (f"export --channel fm --date {MONDAY} --format statement --days", "days"),
        ("addchannel am --time-zone UTC --separation", "--separation"),
        ("addchannel am --time-zone UTC --spot-lengths", "--spot-lengths"),
    ],
)
def test_a_command_refuses_it(fairslot, channel, command, cause):
    for number in HUGE:
        with pytest.raises(CommandError, match=cause):
            fairslot(*command.split(), number)
