import logging
import re
from pathlib import Path

import pytest
from django.urls import reverse

from scheduler.clock import dates_from
from scheduler.environment.web import trusted_proxies
from scheduler.errors import Refused
from scheduler.models import Schedule
from scheduler.server_log import WithoutTokens
from scheduler.workflows.people import accounts
from scheduler.workflows.planning import queueing
from tests.programs import ROOT
from tests.scheduler.builders import MONDAY, PASSWORD, add_breaks, air, ask, plan
from tests.scheduler.pages import soup, words

PLAIN, SECURE = "http://airtime.example.org", "https://airtime.example.org"
SPELLINGS = [
    "ｏperator@example.org",
    "operator＠example.org",
    "operator@ｅxample.org",
    "\u3000ᴼPERATOR@example.org",
]


def through(peer, forwarded):
    return {"REMOTE_ADDR": peer, "headers": {"X-Forwarded-For": forwarded}}


def try_password(client, password, email="operator@example.org", **options):
    return client.post(reverse("sign-in"), {"username": email, "password": password}, **options)


class TestThrottling:
    def test_guessing_stops_even_the_right_password_for_a_while(self, client, operator, set_now):
        assert [try_password(client, "guess").status_code for _ in range(6)] == [200] * 5 + [429]
        refused = try_password(client, PASSWORD, " OPERATOR@example.org")
        assert (refused.status_code, words(refused, "[role=alert]")) == (
            429,
            "Too many attempts. Wait 15 minutes and try again.",
        )
        assert try_password(client, PASSWORD, REMOTE_ADDR="192.0.2.7").status_code == 302
        set_now("2027-01-01T00:15Z")
        assert try_password(client, PASSWORD).status_code == 302

    def test_signing_in_does_not_count(self, client, operator):
        assert {try_password(client, PASSWORD).status_code for _ in range(7)} == {302}

    @pytest.mark.parametrize(
        ("url", "peer", "forwarded"),
        [
            ("", "127.0.0.1", "192.0.2.{}"),
            (PLAIN, "192.168.1.20", "192.0.2.{}"),
            (SECURE, "198.51.100.1", "192.0.2.{}"),
            (PLAIN, "127.0.0.1", "192.0.2.{}, 192.0.2.99"),
            (SECURE, "172.18.0.1", "192.0.2.{}, 10.0.0.9"),
            (PLAIN, "127.0.0.1", "192.0.2.99:500{}"),
            (PLAIN, "127.0.0.1", "2001:db8::{}"),
            (PLAIN, "127.0.0.1", "nonsense {}"),
        ],
    )
    def test_a_client_cannot_choose_its_own_address(self, client, db, settings, url, peer, forwarded):
        settings.TRUSTED_PROXIES = trusted_proxies(url)
        answers = [try_password(client, "guess", **through(peer, forwarded.format(n))) for n in range(6)]
        assert [answer.status_code for answer in answers] == [200] * 5 + [429]

    @pytest.mark.parametrize(
        ("url", "listed", "peer", "visitor"),
        [
            (PLAIN, "", "127.0.0.1", "192.0.2.{}"),
            (PLAIN, "", "::ffff:127.0.0.1", "::ffff:192.0.2.{}"),
            (PLAIN, "", "", "192.0.2.{}:5000"),
            (PLAIN, "172.16.0.0/12", "172.18.0.1", "192.168.1.{}"),
            (SECURE, "", "172.18.0.1", "[2001:db8:{}::1]:5000"),
            (SECURE, "::1, 198.51.100.1", "198.51.100.1", "192.0.2.{}"),
        ],
    )
    def test_a_stranger_behind_the_same_proxy_does_not_lock_the_owner_out(
        self, client, operator, settings, monkeypatch, url, listed, peer, visitor
    ):
        monkeypatch.setenv("FAIRSLOT_PROXIES", listed)
        settings.TRUSTED_PROXIES = trusted_proxies(url)
        stranger, owner = through(peer, visitor.format(1)), through(peer, visitor.format(2))
        assert [try_password(client, "guess", **stranger).status_code for _ in range(6)][-1] == 429
        assert try_password(client, PASSWORD, **owner).status_code == 302

    def test_the_log_names_a_proxy_that_is_not_trusted(self, client, db, caplog):
        for _ in range(6):
            try_password(client, "guess", **through("172.18.0.1", "192.0.2.1"))
        assert "from 172.18.0.1. If it is your proxy, add it to FAIRSLOT_PROXIES." in caplog.text

    @pytest.mark.parametrize("spelling", SPELLINGS)
    def test_no_spelling_of_an_account_escapes_its_lock(self, client, operator, spelling):
        assert try_password(client, PASSWORD, spelling).status_code == 302
        for _ in range(5):
            try_password(client, "guess")
        assert try_password(client, PASSWORD, spelling).status_code == 429

    def test_many_addresses_cannot_keep_trying_one_account(self, client, operator):
        answers = [try_password(client, "guess", REMOTE_ADDR=f"192.0.2.{n}").status_code for n in range(51)]
        assert answers == [200] * 50 + [429]
        assert try_password(client, "guess", "other@example.org", REMOTE_ADDR="192.0.2.50").status_code == 200

    def test_one_address_cannot_try_every_account(self, client, db):
        answers = [try_password(client, "guess", f"{n}@example.org").status_code for n in range(51)]
        assert answers == [200] * 50 + [429]

    def test_password_reset(self, client, db):
        spellings = ["operator@example.org", "Operator@example.org", *SPELLINGS]
        answers = [client.post(reverse("forgotten-password"), {"email": email}) for email in spellings]
        assert [answer.status_code == 429 for answer in answers] == [False] * 5 + [True]


def test_tokens_stay_out_of_logs(channel, operator):
    for path in (channel.feed_path, accounts.invite(None), accounts.reset_path(operator.user)):
        record = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (path,)})
        assert re.fullmatch(r"Internal Server Error: /[\w/]{1,20}…(\.ics|/)", WithoutTokens().format(record))
    assert any(isinstance(handler.formatter, WithoutTokens) for handler in logging.root.handlers)


def test_pages_allow_no_inline_script_and_hold_none(client, db):
    response = client.get(reverse("sign-in"))
    assert response["Content-Security-Policy"].startswith("default-src 'self'; style-src-attr")
    assert response["Referrer-Policy"] == "same-origin"
    inline = re.compile(r"<script(?![^>]* src=)|<style|\son[a-z]+=\"|javascript:")
    assert [
        path.name for path in Path(ROOT, "templates").rglob("*.html") if inline.search(path.read_text())
    ] == []


def test_names_stay_text_on_every_page(operator, channel):
    name = '"><img src=x>{{ 1 }}</title>'
    channel.name = name
    channel.save()
    channel.programmes.create(title=name, days=127, start="06:00", end="12:00")
    add_breaks(channel, "10:20")
    request = ask(channel, name)
    approved, draft = air(channel), plan(channel)
    review, day = draft.get_absolute_url(), f"/channels/fm/{MONDAY}/"
    pages = [
        f"{review}?advertiser={request.advertiser_id}",
        f"{review}log/",
        f"{review}slots/{draft.slots.get().start}/",
    ]
    pages += [row.get_absolute_url() for row in (channel, approved, request, request.advertiser)]
    for url in [*pages, day, f"{day}compare/", "/advertisers/", "/channels/", "/changes/"]:
        page = soup(operator.get(url))
        assert (name in page.main.get_text(), page.select("img[src=x]")) == (True, []), url
    feed = operator.get(request.advertiser.feed_path)
    assert feed["Content-Disposition"] == 'inline; filename="img-srcx-1-title.ics"'


def test_queued_runs_are_bounded(channel, monkeypatch):
    monkeypatch.setattr(queueing, "MOST_QUEUED", 3)
    queueing.queue(channel, dates_from(MONDAY, 3), wake_workers=False)
    with pytest.raises(Refused, match="at most 3 days waiting"):
        queueing.queue(channel, dates_from(MONDAY, 4), wake_workers=False)
    assert Schedule.objects.count() == 3


@pytest.mark.parametrize(
    ("route", "args", "limit"),
    [("sign-in", [], 30), ("advertisements", [1], 25), ("edit-advertisement", [1], 25)],
)
def test_an_oversized_body_is_refused_unread_with_the_limit_of_its_form(client, route, args, limit):
    response = client.post(reverse(route, args=args), CONTENT_LENGTH=str(34 * 2**20))
    assert (response.status_code, response["Content-Type"]) == (413, "text/html; charset=utf-8")
    assert f"may be at most {limit} MB." in response.text


@pytest.mark.parametrize(
    ("route", "form"),
    [
        ("new-advertiser", {"name": "x" * 201, "weight": 1}),
        ("new-advertiser", {"name": "x", "weight": 10**20}),
        ("new-advertiser", {"name": "x\0", "weight": 1, "cart": "9" * 21}),
        ("new-channel", {"name": "x" * 101, "slug": "x" * 51, "time_zone": "x" * 65, "day_start": "6" * 500}),
    ],
)
def test_fields_are_bounded(operator, route, form):
    assert soup(operator.post(reverse(route), form)).select(".errorlist")
