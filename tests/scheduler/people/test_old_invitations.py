"""Invitations stored before their makers were recorded, brought back from a backup of that time."""

import io
from datetime import datetime, timedelta

import pytest
from django.urls import reverse

from scheduler.formats import backups
from scheduler.models import TrailEntry, User
from scheduler.models.tokens import token_digest
from scheduler.workflows.operations import restore
from scheduler.workflows.people import accounts
from tests.scheduler.pages import words

pytestmark = pytest.mark.django_db(transaction=True)

JOINED = datetime.fromisoformat("2026-12-25T12:00Z")
# Token: advertiser, days from the first operator's joining to its making, and when it was used.
INVITATIONS = {
    "first-run": (None, -2, None),
    "used": (None, -1, JOINED),
    "operator": (None, 1, None),
    "bakery": (1, 2, None),
}


def upgrade(*, second_operator_is_on):
    tables = {
        "advertiser id name feed_token": [[1, "Bakery", "feed"]],
        "user id email is_operator is_active": [
            [1, "first@example.org", True, True],
            [2, "second@example.org", True, second_operator_is_on],
        ],
        "invitation digest advertiser_id expires_at used_at": [
            [token_digest(token), advertiser, JOINED + timedelta(days=14 + made), used]
            for token, (advertiser, made, used) in INVITATIONS.items()
        ],
    }
    contents = [
        (backups.Table(f"scheduler.{head.split()[0]}", head.split()[1:]), rows)
        for head, rows in tables.items()
    ]
    backups.write(
        file := io.BytesIO(),
        JOINED,
        [("scheduler", "0001_initial"), ("scheduler", "0002_dayparts")],
        contents,
    )
    file.seek(0)
    restore.restore(file, replace=False, tell=print)


def working():
    return [token for token in INVITATIONS if accounts.open_invitation(token)]


@pytest.mark.slow
def test_they_are_listed_and_work_until_any_operator_is_switched_off(client):
    upgrade(second_operator_is_on=True)
    assert working() == ["operator", "bakery"]
    client.force_login(User.objects.get(pk=1))
    assert "Invitation for Bakery Made by someone unknown" in words(client.get(reverse("people")))
    baker = accounts.join(accounts.open_invitation("bakery"), "shop@example.org", "secret")
    client.post(reverse("switch-off", args=[baker.pk]))
    assert working() == ["operator"]
    client.post(reverse("switch-off", args=[2]))
    assert working() == []


@pytest.mark.slow
def test_they_are_revoked_if_an_operator_is_already_switched_off():
    upgrade(second_operator_is_on=False)
    assert working() == []
    assert [entry.text.partition(":")[0] for entry in TrailEntry.objects.reverse()] == [
        "Revoked the invitation for an operator",
        "Revoked the invitation for Bakery",
    ]
