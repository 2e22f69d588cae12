"""Every page, as a stranger, as another advertiser, as the owner and as an operator."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from scheduler.models import ApiToken, Invitation, PasswordLink, Settlement
from scheduler.workflows.airing import studio
from scheduler.workflows.people import api_tokens
from scheduler.workflows.people.accounts import create_user, invite, reset_path
from scheduler.workflows.review import editing
from tests.scheduler.builders import MONDAY, PASSWORD, add_breaks, advertise, air, ask, plan
from tests.scheduler.stored import stored, watching
from tests.sounds import tone

# Any route that is not listed here has to turn away everyone but operators.
PUBLIC = {"health", "sign-in", "join", "advertiser-feed", "channel-feed"}
PUBLIC |= {"forgotten-password", "reset-sent", "reset-password", "studio", "api-description"}
SIGNED_IN = {"home", "password", "sign-out", "api-tokens"}
OWNED = {"advertiser", "new-request", "request", "withdraw", "renew", "replace-advertiser-feed"}
OWNED |= {"advertisements", "listen", "withdraw-advertisement", "statement", "revoke-api-token", "order"}


def routes(patterns=None, prefix="", names=()):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        found = (prefix + str(entry.pattern), (*names, *entry.pattern.converters))
        if not isinstance(entry, URLResolver):
            yield entry.name, *found
        elif entry.namespace != "api":  # which has a walk of its own, with tokens
            yield from routes(entry.url_patterns, *found)


@pytest.fixture
def walk(channel, sign_in):
    add_breaks(channel, "10:20", "15:20")
    owned = ask(channel, "Secret Bakery", "daily 10:07 11:00")
    other = ask(channel, "Cinema", "daily 15:00 16:00")
    editing.pin(slot := air(channel).slots.first())
    advertisement = advertise("Secret Bakery", "Secret rolls", 1, audio=tone(1), by_operator=False)
    studio.replace_link(channel, is_on=True)
    keys = {
        "advertisements": advertisement.pk,
        "channels": Settlement.objects.create(request=owned).pk,
        "blocks": channel.blocks.create(first_day=MONDAY, start="20:00", last_day=MONDAY, end="21:00").pk,
        "pins": channel.pins.get().pk,
        "advertisers": owned.advertiser_id,
        "requests": owned.pk,
        "orders": owned.order_id,
        "schedules": plan(channel).pk,
    }
    clients = {
        "stranger": Client(),
        "other": sign_in(other.advertiser),
        "owner": sign_in(owned.advertiser),
        "operator": sign_in(None),
    }
    spare = create_user("spare@example.org", PASSWORD, other.advertiser)
    invite(owned.advertiser)
    reset_path(spare)
    api_tokens.add(clients["owner"].user, "Secret agency")
    keys |= {
        "api-tokens": ApiToken.objects.get().pk,
        "people": spare.pk,
        "invitations": Invitation.objects.get().pk,
        "password-links": PasswordLink.objects.get().pk,
    }

    def visit(who, name, pattern, arguments):
        known = {
            "pk": keys.get(pattern.partition("/")[0]),
            "slug": channel.slug,
            "on": MONDAY,
            "start": slot.start,
            "upload_id": 1,
            "kind": "breaks",
            "token": channel.studio_token if name == "studio" else "guess",
        }
        url = reverse(name, kwargs={key: known.get(key, "guess") for key in arguments})
        (client := Client()).cookies = deepcopy(clients[who].cookies)  # a visit may sign it out
        with transaction.atomic(), watching() as before:
            answers = [client.get(url), client.post(url, {"method": "best", "name": "Taken"})]
            changed = stored(before) != before
            transaction.set_rollback(True)
        return answers, changed

    return visit


def turned_away(answer):
    return answer.status_code in (403, 404, 405) or answer.get("Location", "").startswith("/sign-in/?next=")


def test_nobody_reads_or_changes_what_is_not_theirs(walk, subtests):
    """Each visit is undone, so that one station serves for every route."""
    for route in routes():
        with subtests.test(f"/{route[1]}"):
            check_access(walk, route)


def check_access(walk, route):
    name = route[0]
    allowed = {"operator"}
    if name in OWNED:
        allowed |= {"owner"}
    if name in SIGNED_IN | PUBLIC:
        allowed |= {"owner", "other"}

    for who in ("stranger", "other", "owner", "operator"):
        answers, changed = walk(who, *route)
        text = "".join(answer.getvalue().decode(errors="replace") for answer in answers)
        if who in ("stranger", "other"):
            assert changed == ((who, name) == ("other", "api-tokens")), who  # it makes one of its own
            assert not any(secret in text for secret in ("Secret", "10:07", "WAVE")), who
        if who == "owner":
            assert "Cinema" not in text
        if name in PUBLIC:
            assert all(answer.status_code != 500 for answer in answers), who
        elif who in allowed:
            assert not all(map(turned_away, answers)), who
        else:
            assert all(map(turned_away, answers)), who
            assert not changed, who


def test_the_lists_above_name_real_routes():
    assert {name for name, *_ in routes()} >= PUBLIC | SIGNED_IN | OWNED


def test_the_studio_link_opens_nothing_else(channel):
    studio.replace_link(channel, is_on=True)
    rolls, presenter = advertise("Bakery", "Rolls", 1, audio=tone(1)), Client()
    assert presenter.get(reverse("studio", args=[channel.studio_token])).status_code == 200
    assert turned_away(presenter.get(reverse("listen", args=[rolls.pk])))
    assert turned_away(presenter.get(reverse("studio", args=[channel.feed_token])))
    assert turned_away(presenter.get(reverse("channel-feed", args=[channel.studio_token])))


def test_an_advertiser_sees_no_draft(sign_in, channel):
    add_breaks(channel, "10:20")
    bakery = ask(channel, "Bakery").advertiser
    plan(channel)
    assert "10:20:00" not in sign_in(bakery).get(bakery.get_absolute_url()).text
