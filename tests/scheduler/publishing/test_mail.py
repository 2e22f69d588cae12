"""E-mail, against a real SMTP server."""

import asyncio
import re
import select
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from scheduler.environment import MailServer, mail_server
from scheduler.models import Advertiser, Notice, Schedule, Slot, Station
from scheduler.workflows import smtp
from scheduler.workflows.people.accounts import create_user
from scheduler.workflows.publishing import notices
from scheduler.workflows.publishing.differences import Difference
from scheduler.workflows.review import reminders
from tests.programs import free_port, wait_until
from tests.scheduler.builders import MONDAY, PASSWORD, add_channel, air, ask, race
from tests.scheduler.pages import soup, words


class Inbox(list):
    """A server that can be held at a step until `released` is set, or made to hang up there."""

    held_at = hangs_up_at = None

    def __init__(self):
        self.reached, self.released = threading.Event(), threading.Event()

    async def step(self, name, server):
        if name == self.hangs_up_at:
            server.transport.abort()
        if name == self.held_at:
            self.reached.set()
            await asyncio.to_thread(self.released.wait)

    async def handle_RCPT(self, server, session, envelope, address, options):
        await self.step("recipient", server)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.append(message_from_bytes(envelope.content.replace(b"\r\n", b"\n"), policy=policy.default))
        await self.step("message", server)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        await self.step("goodbye", server)
        return "221 Bye"


@pytest.fixture
def server_down(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    settings.DEFAULT_FROM_EMAIL = "Radio <traffic@example.org>"
    settings.PUBLIC_URL = "https://ads.example.org"


@pytest.fixture
def inbox(settings, server_down):
    server = Controller(received := Inbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    yield received
    received.released.set()
    server.stop()


@pytest.fixture
def patience_runs_out(inbox, monkeypatch):
    """The wait for a reply ends once the server is held, however long the sender meant to wait."""
    getreply = smtp._Client.getreply

    def impatient(client):
        while inbox.held_at and not select.select([client.sock], [], [], 0.01)[0]:
            if inbox.reached.is_set():
                client.sock.settimeout(0.001)
                break
        return getreply(client)

    def after_greeting(client, *args, **options):
        monkeypatch.setattr(client, "getreply", lambda: impatient(client))
        return mail_from(client, *args, **options)

    mail_from = smtp._Client.mail
    monkeypatch.setattr(smtp._Client, "mail", after_greeting)


def shop(name="Bakery", email="shop@example.org"):
    return create_user(email, PASSWORD, Advertiser.objects.create(name=name)).advertiser


def change(advertiser, *args, **kwargs):
    return Difference(Slot(advertiser=advertiser).party, *args, **kwargs)


def announce(channel, *changes, day=0, version=1):
    schedule = Schedule.objects.create(
        channel=channel,
        date=MONDAY + timedelta(days=day),
        version=version,
        time_zone=channel.time_zone,
        day_start=channel.day_start,
    )
    notices.record(schedule, changes)


@pytest.mark.parametrize(
    ("url", "server"),
    [
        ("smtp://example.org", ("smtp", "example.org", 25, "", "")),
        ("smtp+tls://a@b:c%2Fd@example.org/", ("smtp+tls", "example.org", 587, "a@b", "c/d")),
        ("smtps://[::1]:2465", ("smtps", "::1", 2465, "", "")),
    ],
)
def test_the_server_is_read_from_a_url(monkeypatch, url, server):
    monkeypatch.setenv("FAIRSLOT_SMTP_URL", url)
    monkeypatch.setenv("FAIRSLOT_MAIL_FROM", "traffic@example.org")
    assert mail_server() == MailServer(*server, "traffic@example.org")


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("example.org", "must begin with"),
        ("smtp://", "names no host"),
        ("smtp://me:secret/x@example.org", "cannot be read"),
        ("smtp://me:secret@example.org?tls=1", "nothing may follow"),
        ("smtp://me@example.org", "both a user and a password"),
        ("smtp://example.org", "FAIRSLOT_MAIL_FROM"),
    ],
)
def test_a_malformed_setting_is_named_without_its_password(monkeypatch, url, cause):
    monkeypatch.setenv("FAIRSLOT_SMTP_URL", url)
    monkeypatch.delenv("FAIRSLOT_MAIL_FROM", raising=False)
    with pytest.raises(ImproperlyConfigured, match=cause) as error:
        mail_server()
    assert "secret" not in str(error.value)


def test_one_notice_covers_the_net_change_of_every_waiting_day(channel, inbox, set_now):
    bakery, cinema = shop("Bread & <Butter>"), shop("Cinema", "cinema@example.org")
    announce(channel, change(bakery, [(0, 30), (60, 90)]), change(cinema, [(30, 60)]))
    announce(channel, change(bakery, lost=[(60, 90)]), change(cinema, lost=[(30, 60)]), version=2)
    set_now("2027-01-01T00:00:20Z")
    announce(channel, change(bakery, lost=[(68400, 68430)]), day=1)
    set_now("2027-01-01T00:00:40Z")
    notices.send_due()
    assert inbox == []
    set_now("2027-01-01T00:01Z")
    notices.send_due()
    [message] = inbox
    assert (message["To"], message["Subject"]) == (
        "shop@example.org",
        "Airtime for Bread & <Butter> has changed",
    )
    assert message.get_content().splitlines() == [
        "The station has approved changes to the airtime of Bread & <Butter>.",
        "",
        "FM, Mon 19 Jul 2027 (Europe/London time)",
        "  New:     06:00:00, 30 s",
        "",
        "FM, Tue 20 Jul 2027 (Europe/London time)",
        "  Removed: 01:00:00 on Wed 21 Jul 2027, 30 s",
        "",
        "All your slots, and your calendar link:",
        f"https://ads.example.org/advertisers/{bakery.pk}/",
    ]
    assert not Notice.objects.exists()


def test_two_senders_send_one_notice(transactional_db, inbox, set_now):
    announce(add_channel(), change(shop(), [(0, 30)]))
    set_now("2027-01-01T00:01Z")
    assert race(notices.send_due, notices.send_due) == [None, None]
    assert len(inbox) == 1


def test_a_failed_notice_is_sent_later(channel, inbox, settings, set_now):
    announce(channel, change(shop(), [(0, 30)]))
    working = settings.EMAIL_PORT
    for port, minute, sent in [(free_port(), 1, 0), (working, 2, 0), (working, 6, 1), (working, 59, 1)]:
        settings.EMAIL_PORT = port
        set_now(f"2027-01-01T00:{minute:02}Z")
        notices.send_due()
        assert len(inbox) == sent


def test_a_notice_is_given_up_and_operators_are_told(channel, server_down, operator, set_now):
    announce(channel, change(shop(), [(0, 30)]))
    for day in range(2, 13):
        set_now(f"2027-01-{day:02}T00:00Z")
        notices.send_due()
    assert Notice.objects.get().attempts == 8
    assert "may not have reached Bakery" in words(operator.get(reverse("people")))
    set_now("2027-01-20T00:00Z")
    notices.send_due()
    assert not Notice.objects.exists()


def test_a_notice_waits_ten_minutes_for_a_reply_and_a_page_five_seconds(
    channel, operator, inbox, set_now, monkeypatch
):
    waits, data = [], smtp._Client.data
    monkeypatch.setattr(
        smtp._Client,
        "data",
        lambda client, text: waits.append(client.sock.gettimeout()) or data(client, text),
    )
    announce(channel, change(shop(), [(0, 30)]))
    set_now("2027-01-01T00:01Z")
    notices.send_due()
    operator.post(reverse("invite-operator"), {"email": "new@example.org"})
    operator.post(reverse("forgotten-password"), {"email": "shop@example.org"})
    assert (waits, len(inbox)) == ([600, 5, 5], 3)


def test_the_claim_holds_for_as_long_as_the_server_takes(transactional_db, inbox, set_now, monkeypatch):
    def send():
        notices.send_due()
        connection.close()

    monkeypatch.setattr(notices, "RENEWAL_SECONDS", 0.01)
    announce(add_channel(), change(shop(), [(0, 30)]))
    set_now("2027-01-01T00:01Z")
    inbox.held_at = "message"
    with ThreadPoolExecutor() as pool:
        sender = pool.submit(send)
        try:
            wait_until(inbox.reached.is_set)
            inbox.held_at = None
            for minute in (11, 21, 31):
                set_now(f"2027-01-01T00:{minute}Z")
                notices.send_due()
                wait_until(lambda: Notice.objects.get().due_at == timezone.now() + notices.CLAIM)
        finally:
            inbox.released.set()
    assert (sender.result(), len(inbox), Notice.objects.count()) == (None, 1, 0)


@pytest.mark.parametrize(
    ("fault", "step", "at_first", "in_all", "operators_warned"),
    [
        ("held_at", "recipient", 0, 1, False),
        ("held_at", "message", 1, 1, True),
        ("held_at", "goodbye", 1, 1, False),
        ("hangs_up_at", "recipient", 0, 1, False),
        ("hangs_up_at", "message", 1, 2, False),
        ("hangs_up_at", "goodbye", 1, 1, False),
    ],
)
def test_a_notice_is_repeated_only_if_the_server_may_have_lost_it(
    channel, inbox, patience_runs_out, set_now, fault, step, at_first, in_all, operators_warned
):
    announce(channel, change(shop(), [(0, 30)]))
    setattr(inbox, fault, step)
    set_now("2027-01-01T00:01Z")
    notices.send_due()
    assert len(inbox) == at_first
    setattr(inbox, fault, None)
    set_now("2027-01-01T12:00Z")
    notices.send_due()
    assert (len(inbox), notices.untold().exists()) == (in_all, operators_warned)


@pytest.mark.parametrize(
    ("fault", "step", "verdict"),
    [
        ("held_at", "recipient", "Nothing was e-mailed to new@example.org."),
        ("held_at", "message", "The e-mail to new@example.org may or may not have gone."),
        ("hangs_up_at", "message", "The e-mail to new@example.org may or may not have gone."),
        ("held_at", "goodbye", "The invitation was e-mailed to new@example.org."),
    ],
)
def test_a_page_says_what_it_knows_of_an_e_mail(operator, inbox, patience_runs_out, fault, step, verdict):
    setattr(inbox, fault, step)
    page = operator.post(reverse("invite-operator"), {"email": "new@example.org"})
    assert words(page, "[role=status]").startswith(verdict)
    assert "/join/" in soup(page).select_one("#link")["value"]


@pytest.mark.parametrize(
    ("sender_runs", "server_from", "sent"),
    [(True, "01T00:30", 1), (True, "01T02:00", 0), (False, "03T12:00", 1), (False, "05T00:00", 0)],
)
def test_a_notice_recorded_without_a_server_is_sent_unless_it_is_old_news(
    channel, inbox, settings, set_now, sender_runs, server_from, sent
):
    host, settings.EMAIL_HOST = settings.EMAIL_HOST, ""
    announce(channel, change(shop(), [(0, 30)]))
    set_now(f"2027-01-{server_from}Z")
    if sender_runs:
        notices.send_due()
    settings.EMAIL_HOST = host
    notices.send_due()
    assert (len(inbox), Notice.objects.count()) == (sent, 0)


def test_notices_do_not_pile_up_where_no_sender_runs(channel, set_now):
    bakery = shop()
    for day in range(1, 11):
        set_now(f"2027-01-{day:02}T00:00Z")
        announce(channel, change(bakery, [(0, 30)]), day=day)
    assert Notice.objects.count() == 4


def test_an_invitation_is_mailed_and_its_name_stays_text(operator, inbox):
    advertiser = shop("Café\r\nBcc: other@example.org")
    page = operator.post(reverse("invite", args=[advertiser.pk]), {"email": "new@example.org"})
    [message] = inbox
    assert (message["To"], message["Bcc"]) == ("new@example.org", None)
    assert message["Subject"].strip() == "Your invitation to ask for airtime for Café Bcc: other@example.org"
    assert soup(page).select_one("#link")["value"] in message.get_content().splitlines()


@pytest.mark.parametrize(("down", "cause"), [(True, "could not be reached"), (False, "has no mail server")])
def test_an_invitation_that_is_not_mailed_still_works(request, operator, client, down, cause):
    if down:
        request.getfixturevalue("server_down")
    page = operator.post(reverse("invite-operator"), {"email": "new@example.org"})
    assert re.match(f"Nothing was e-mailed to new@example.org.*{cause}", words(page, "[role=status]"))
    assert "as an operator" in words(client.get(soup(page).select_one("#link")["value"]))


def test_a_forgotten_password_is_reset_by_mail(db, client, inbox):
    shop()
    for email in ("nobody@example.org", "Shop@example.org"):
        page = client.post(reverse("forgotten-password"), {"email": email}, follow=True)
        assert words(page, "h1") == "Look in your inbox"
    [message] = inbox
    link = re.search(r"https://ads.example.org(\S+)", message.get_content())[1]
    client.post(client.get(link).url, {"new_password1": "a new secret", "new_password2": "a new secret"})
    assert client.login(username="shop@example.org", password="a new secret")


@pytest.mark.parametrize("email", ["shop@example.org", "nobody@example.org"])
def test_a_server_that_is_down_gives_everyone_the_same_answer(db, client, server_down, email):
    shop()
    assert words(client.post(reverse("forgotten-password"), {"email": email}), ".notice") == (
        "No e-mail could be sent. Try again later, or ask the station for a link."
    )


def test_without_a_server_the_reset_page_says_to_ask_the_station(db, client):
    page = client.get(reverse("forgotten-password"))
    assert ("Ask the station" in words(page), soup(page).select("main form")) == (True, [])


class TestReminder:
    @pytest.fixture(autouse=True)
    def station(self, channel, operator):
        Station.objects.create(name="Harbour Radio", date_format="mdy", reminder_time="15:00")
        ask(channel, "Bakery", "Tue 10:00 11:00")

    def test_it_comes_once_at_its_time(self, inbox, set_now):
        for now, count in (("05:00", 0), ("14:59", 0), ("15:00", 1), ("23:00", 1)):
            set_now(f"2027-07-19T{now}+01:00")
            reminders.send_due()
            assert len(inbox) == count
        assert (inbox[0]["To"], inbox[0]["Subject"]) == (
            "operator@example.org",
            "Tue, Jul 20, 2027 is not approved on FM",
        )
        assert inbox[0].get_content().endswith("/today/\n\nHarbour Radio\n")

    def test_none_comes_for_a_day_that_is_approved_or_that_nobody_asks_for(self, inbox, channel, set_now):
        air(channel, MONDAY + timedelta(days=1))
        for day in (19, 20):
            set_now(f"2027-07-{day}T16:00+01:00")
            reminders.send_due()
        assert inbox == []

    def test_one_that_fails_is_tried_again(self, server_down, set_now, request):
        set_now("2027-07-19T16:00+01:00")
        reminders.send_due()
        inbox = request.getfixturevalue("inbox")
        reminders.send_due()
        assert len(inbox) == 1
