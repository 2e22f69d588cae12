"""API v1 as each release described it, and as e7919e9 answered. Add to these tests, but take nothing away."""

import json
from copy import deepcopy

import pytest

from scheduler.api.urls import api
from tests.releases.outside import Site
from tests.releases.stored import RELEASES, Release

RELEASE = Release("e7919e9")
TOKENS = RELEASE.facts["tokens"]
CEILINGS, FLOORS = ("maximum", "maxLength", "maxItems"), ("minimum", "minLength", "minItems")


def terms_of(description):
    """Every term of a description as (where, what, value), without its prose or the names of its shapes."""

    def of_shape(where, shape):
        if "$ref" in shape:
            shape = description["components"]["schemas"][shape["$ref"].rpartition("/")[2]] | shape
        for what in ("type", "format", "pattern", "default", *CEILINGS, *FLOORS):
            if what in shape:
                yield where, what, json.dumps(shape[what])
        yield from ((where, "enum", value) for value in shape.get("enum", []))
        yield from ((f"{where}.{name}", "required", True) for name in shape.get("required", []))
        for name, field in shape.get("properties", {}).items():
            yield from of_shape(f"{where}.{name}", field)
        for part in [*shape.get("anyOf", []), *shape.get("allOf", [])]:
            yield from of_shape(where, part)
        if "items" in shape:
            yield from of_shape(f"{where}[]", shape["items"])

    def of_body(where, body):
        yield from ((where, "header", name) for name in body.get("headers", {}))
        for kind, content in body.get("content", {}).items():
            yield where, "content", kind
            yield from of_shape(where, content.get("schema", {}))

    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route = f"{method} {path}"
            yield route, "named", operation["operationId"]
            for each in operation["parameters"]:
                yield from of_shape(where := f"{route} takes {each['in']}.{each['name']}", each["schema"])
                if each["required"]:
                    yield where, "required", True
            yield from of_body(f"{route} takes body", operation.get("requestBody", {}))
            for status, answer in operation["responses"].items():
                yield route, "status", str(status)
                yield from of_body(f"{route} gives {status}", answer)


def broken_terms(then, now):
    """What is no longer offered, and what a caller is newly asked for."""
    old, new = set(terms_of(then)), set(terms_of(now))
    known = {where for where, _, _ in old}
    bounds = {(where, what): float(value) for where, what, value in old if what in CEILINGS + FLOORS}
    for where, what, value in old - new:
        if (where, what) not in bounds and not (what == "required" and " takes " in where):
            yield where, what, value
    for where, what, value in (term for term in new - old if " takes " in term[0]):
        if what == "required":
            is_stricter = where.rpartition(".")[0] in known or where.partition(" takes ")[0] in known
        elif what in CEILINGS:
            is_stricter = where in known and float(value) < bounds.get((where, what), float("inf"))
        elif what in FLOORS:
            is_stricter = where in known and float(value) > bounds.get((where, what), float("-inf"))
        else:
            is_stricter = where in known and what == "pattern"
        if is_stricter:
            yield where, what, value


@pytest.mark.parametrize("release", [r for r in RELEASES if r.api.exists()], ids=lambda release: release.name)
def test_all_that_a_release_described_is_still_offered(release):
    today = api.get_openapi_schema(path_prefix="/api/v1/")
    assert list(broken_terms(json.loads(release.api.read_bytes()), today)) == []


def test_the_comparison_tells_a_break_from_an_addition():
    then = json.loads(RELEASE.api.read_bytes())
    shapes = (now := deepcopy(then))["components"]["schemas"]
    given = shapes["GivenRequest"]
    given["properties"]["colour"] = shapes["Totals"]["properties"]["settled"] = {"type": "string"}
    given["properties"]["campaign"]["maxLength"] += 1
    assert list(broken_terms(then, now)) == []

    given["required"].append("colour")
    given["properties"]["min_length"]["maximum"] = 60
    del shapes["Totals"]["properties"]["owed"]
    shapes["Outcome"]["enum"].remove("missed")
    assert {(where.rpartition(".")[2], what) for where, what, _ in broken_terms(then, now)} == {
        ("colour", "required"),
        ("min_length", "maximum"),
        ("owed", "type"),
        ("outcome", "enum"),
    }


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("api"), RELEASE.facts["now"]) as site:
        RELEASE.copy_database_to(site.folder / "data")
        site.run("migrate")
        yield site


@pytest.mark.parametrize(
    ("token", "call", "body", "status", "code"),
    [
        ("Sales", "POST requests", "{", 400, "unreadable"),
        ("Nobody", "GET channels", None, 401, "unauthorized"),
        ("Playout", "GET channels", None, 403, "forbidden"),
        ("Shop", "GET schedules/1", None, 403, "forbidden"),
        ("Shop", "GET requests/2", None, 404, "not_found"),
        ("Sales", "DELETE channels", None, 405, "wrong_method"),
        ("Sales", "POST schedules/1/approve", None, 409, "refused"),
        ("Sales", "GET channels?limit=0", None, 422, "invalid"),
    ],
)
def test_an_error_has_its_status_and_code(site, token, call, body, status, code):
    answer = site.call(TOKENS.get(token, "unknown"), *call.split(), data=body)
    assert (answer.status_code, answer.json()["code"]) == (status, code)


def test_a_request_is_made_changed_and_withdrawn(site):
    wish = {"advertiser": 1, "channel": "am", "first_day": "2027-06-07", "last_day": "2027-06-13"}
    wish |= {"min_length": 30, "spots_per_week": 2, "windows": [{"start": "08:00", "end": "09:00"}]}
    made = site.call(TOKENS["Shop"], "POST", "requests", json=wish)
    assert (made.status_code, made.json()["whole_spots"]) == (201, True)
    path = f"requests/{made.json()['id']}"
    site.read(TOKENS["Sales"], "PUT", path, json=made.json() | {"promised": True})
    assert site.read(TOKENS["Shop"], "GET", path) == made.json() | {"promised": True}
    assert site.read(TOKENS["Sales"], "DELETE", path)["withdrawn"]


def test_a_day_is_queued_and_a_draft_is_approved_and_fetched(site):
    queued = site.call(TOKENS["Sales"], "POST", "channels/am/days/2027-04-05/plan?method=best&effort=quick")
    assert queued.status_code == 202
    assert site.read(TOKENS["Sales"], "GET", f"schedules/{queued.json()['id']}")["status"] == "queued"

    draft = RELEASE.facts["draft"]
    approved = site.read(TOKENS["Sales"], "POST", f"schedules/{draft['id']}/approve")
    day = f"channels/{draft['channel']}/days/{draft['date']}"
    assert (approved["status"], approved["slots"]) == (
        "approved",
        site.read(TOKENS["Sales"], "GET", day)["slots"],
    )


@pytest.mark.parametrize(
    ("kind", "start"), [("csv", b"start,"), ("ics", b"BEGIN:"), ("rivendell", b"08:20"), ("playlists", b"PK")]
)
def test_playout_fetches_each_export(site, kind, start):
    answer = site.call(TOKENS["Playout"], "GET", f"channels/am/days/2027-03-19/exports/{kind}")
    assert answer.content.startswith(start)


def test_playout_sends_a_log(site):
    log = site.log_of("am", "2027-03-16")
    recorded = [
        site.read(TOKENS["Playout"], "POST", f"channels/am/logs/2027-03-16{query}", files={"file": log})[
            "recorded"
        ]
        for query in ("?dry_run=true", "", "")
    ]
    assert recorded[0] == recorded[1] > recorded[2] == 0
