"""What only shows on a real connection to `serve` or gunicorn."""

import re
import socket
from http.client import parse_headers

import pytest
import requests
from django.urls import URLResolver, get_resolver

from tests.programs import listening, wait_until
from tests.services.forms import PASSWORD
from tests.services.running import DAY, Station


def routes(patterns, prefix="/"):
    for entry in patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, f"{prefix}{entry.pattern}")
        else:
            yield f"{prefix}{entry.pattern}"


@pytest.mark.one_database
def test_head_sends_no_body_on_any_route(installation):
    station = Station(installation)
    [(token,)] = station.sql("SELECT feed_token FROM scheduler_channel")
    feed = f"/feeds/channel/{token}.ics"
    values = {"slug": "fm", "on": str(DAY), "kind": "breaks"}
    paths = [
        re.sub(r"<\w+:(\w+)>", lambda found: values.get(found[1], "1"), route)
        for route in routes(get_resolver().url_patterns)
    ]
    paths += [feed, f"{feed}?from=never", "/static/scheduler/base.css", "/nowhere/"]
    session = f"Cookie: sessionid={station.operator.session.cookies['sessionid']}"

    with (
        socket.create_connection(("127.0.0.1", installation.port), 60) as line,
        line.makefile("rb") as answers,
    ):

        def head(path, header="Accept: */*", host="127.0.0.1"):
            line.sendall(f"HEAD {path} HTTP/1.1\r\nHost: {host}\r\n{header}\r\n\r\n".encode())
            first = answers.readline()
            assert first.startswith(b"HTTP/1.1 "), f"the answer before {path} had a body"
            return int(first.split()[1]), int(parse_headers(answers)["Content-Length"])

        statuses = {head(path, session)[0] for path in paths} | {head(path)[0] for path in paths}
        assert statuses >= {200, 302, 400, 404, 405}
        assert head("/", host="other.example")[0] == 400
        whole = station.feed()
        assert head(feed) == (200, len(whole))
        station.sql("ALTER TABLE scheduler_channel RENAME TO mislaid")
        assert [head(feed)[0], head("/sign-in/")[0]] == [500, 200]


@pytest.mark.parametrize("server", ["serve", "gunicorn"])
@pytest.mark.one_database
def test_behind_a_plain_proxy_a_stranger_locks_out_only_themselves(installation, migrated, gunicorn, server):
    def sign_in(visitor, password):
        token = "x" * 32
        return requests.post(
            f"{installation.url}/sign-in/",
            {"username": "owner@example.org", "password": password, "csrfmiddlewaretoken": token},
            headers={"Host": "airtime.example.org", "X-Forwarded-For": visitor},
            cookies={"csrftoken": token},
            allow_redirects=False,
        ).status_code

    installation.env["FAIRSLOT_URL"] = "http://airtime.example.org"
    installation.run(
        "shell",
        "-c",
        "from scheduler.management.base import prepare_database; prepare_database();"
        "from scheduler.workflows.people.accounts import create_user;"
        f"create_user('owner@example.org', '{PASSWORD}', None)",
    )
    if server == "serve":
        installation.serve()
    else:
        gunicorn(installation)
        wait_until(lambda: listening(installation.port))
    assert [sign_in("192.0.2.1", "guess") for _ in range(6)] == [200] * 5 + [429]
    assert sign_in("192.0.2.2", PASSWORD) == 302
