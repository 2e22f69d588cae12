"""Following a link changes nothing. Browsers fetch links unasked, and only a POST is checked for forgery."""

import pytest
from django.apps import apps
from django.urls import reverse

from scheduler.models import Invitation, PasswordLink
from scheduler.workflows.people.accounts import create_user, invite, reset_path
from scheduler.workflows.review import editing
from tests.scheduler.builders import PASSWORD, add_breaks, advertise, air, ask, plan


def stored():
    return {model: list(model.objects.values()) for model in apps.get_app_config("scheduler").get_models()}


@pytest.fixture
def actions(channel):
    """The address of every button that has no page of its own, on rows that it could change."""
    add_breaks(channel, "10:20", "15:20", length=30)
    request = ask(channel, "Bakery")
    approved = air(channel)
    editing.pin(approved.slots.first())
    draft = plan(channel)
    unpinned = draft.slots.last()
    person = create_user("shop@example.org", PASSWORD, request.advertiser)
    invite(request.advertiser)
    reset_path(person)
    waiting = advertise("Bakery", "Rolls", script="Hello", by_operator=False)
    arguments = {
        **{f"{verb}-advertisement": [waiting.pk] for verb in ("approve", "decline", "withdraw")},
        **{name: [channel.slug] for name in ("mark", "make-good", "studio-link", "plan-days")},
        "write-off": [request.pk],
        "approve": [draft.pk],
        "discard": [draft.pk],
        "undo": [draft.pk],
        "move-slot": [draft.pk, unpinned.start],
        "restore": [approved.pk],
        "pin": [draft.pk, unpinned.start],
        "unpin": [channel.pins.get().pk],
        "remove-slot": [draft.pk, unpinned.start],
        "remove-breaks": [channel.slug],
        "withdraw": [request.pk],
        "replace-advertiser-feed": [request.advertiser_id],
        "replace-channel-feed": [channel.slug],
        "revoke-invitation": [Invitation.objects.get().pk],
        "revoke-password-link": [PasswordLink.objects.get().pk],
        "reset-link": [person.pk],
        "switch-off": [person.pk],
        "switch-on": [person.pk],
    }
    return [reverse(name, args=args) for name, args in arguments.items()]


@pytest.mark.parametrize("method", ["GET", "HEAD"])
def test_fetching_the_address_of_an_action_does_nothing(operator, actions, method):
    before = stored()
    for url in actions:
        answer = operator.generic(method, url)
        assert (answer.status_code, answer.get("Allow")) == (405, "POST"), url
    assert stored() == before
