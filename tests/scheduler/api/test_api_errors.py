"""Errors have one shape, whichever layer gives them."""

import pytest

from scheduler.api import station
from scheduler.formats.options import MOST_BYTES
from scheduler.workflows.people import api_tokens
from tests.scheduler.api.calls import LOG, Program, error


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer fairslot_guess", "Basic abc", "Bearer é"])
def test_a_call_without_a_token_is_told_how_to_send_one(operator, header):
    answer = operator.get("/api/v1/channels", headers={"Authorization": header})  # signed in, to no avail
    assert (error(answer)[0], answer["WWW-Authenticate"]) == (401, "Bearer")


def test_a_token_opens_no_page(sales):
    assert sales.client.get("/people/").url.startswith("/sign-in/")


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("post", "requests", "{not json", 400),
        ("post", "requests", b"\xff\xfe{", 400),
        pytest.param("post", "requests", "[" * 100_000, 400, id="deep"),
        pytest.param("post", "requests", " " * 3 * 2**20, 413, id="long"),
        ("post", "requests", "[]", 422),
        ("get", "", None, 404),
        ("post", LOG, None, 422),
        ("get", "channels/", None, 404),
        ("post", "nothing", "{}", 404),
        ("get", "channels/am/days/2027-07-19", None, 404),
        ("get", f"requests/{10**30}", None, 404),
        ("get", "channels/fm/days/tomorrow", None, 422),
        ("get", "channels/fm/days/9999-12-31", None, 422),
        ("delete", "channels", None, 405),
    ],
)
def test_a_call_that_makes_no_sense(sales, method, path, body, status):
    assert error(sales.send(method, path, body))[0] == status


def test_a_log_that_is_too_large(playout):
    assert error(playout.send_log(b"x" * (MOST_BYTES + 2**20)))[0] == 413
    assert error(playout.send_log(b"x" * (MOST_BYTES + 1)))[0] == 413


def test_a_fault_gives_nothing_away(sales, monkeypatch):
    monkeypatch.setattr(station, "write_time", lambda _: {}["a secret"])
    sales.client.raise_request_exception = False
    status, message = error(sales.send("get", "channels"))
    assert (status, "secret" in message) == (500, False)


def test_each_token_has_so_many_calls_a_minute(sales, set_now, monkeypatch):
    monkeypatch.setattr(api_tokens, "MOST_CALLS", 3)
    for minute in ("00", "01"):
        set_now(f"2027-01-01T00:{minute}:45Z")
        answers = [sales.send("get", "channels") for _ in range(4)]
        assert [answer.status_code for answer in answers[:3]] == [200] * 3
        assert (error(answers[3])[0], answers[3]["Retry-After"]) == (429, "15")
    assert Program().send("get", "channels").status_code == 200
