"""Notices of changed slots, against a real SMTP server."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from scheduler.models import Notice, Schedule, Slot
from scheduler.workflows import mail
from scheduler.workflows.publishing import notices
from scheduler.workflows.publishing.notices import Difference
from tests.programs import free_port, wait_until
from tests.scheduler.builders import MONDAY, add_channel, race
from tests.scheduler.mail.shops import shop
from tests.scheduler.pages import words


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
    waits, data = [], mail._Client.data
    monkeypatch.setattr(
        mail._Client,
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
