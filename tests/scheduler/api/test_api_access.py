"""Every route of the API, with every kind of token."""

import pytest
from django.db import transaction

from scheduler.models import Proposal
from scheduler.workflows.airing.play_reports import spot_id
from tests.scheduler.airing.playout import as_planned, libretime
from tests.scheduler.api.calls import ROUTES, Program, error, wish
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask, plan
from tests.scheduler.stored import stored, watching
from tests.sounds import tone

# Any route that is not listed here has to turn away all but an operator's full token.
SHARED = {"list_channels", "list_advertisers", "list_requests", "read_day"}
OWNED = {"create_request", "read_request", "change_request", "withdraw_request", "read_statement"}
PLAYOUT = {"fetch_export", "send_log", "list_breaks", "fetch_audio", "report_play"}


@pytest.fixture
def walk(channel, set_now):
    add_breaks(channel, "10:20", "15:20")
    owned = ask(channel, "Secret Bakery", "daily 10:07 11:00", whole_spots=True)
    other = ask(channel, "Cinema", "daily 15:00 16:00")
    digest = advertise("Secret Bakery", "Secret rolls", audio=tone(30)).audio.digest
    log = libretime(as_planned(approved := air(channel)))
    missed = {"spot": spot_id(approved.slots.first()), "outcome": "missed"}
    keys = {"advertisers": owned.advertiser_id, "requests": owned.pk, "schedules": plan(channel).pk}
    callers = {"other": other.advertiser, "owner": owned.advertiser, "operator": None}
    programs = {who: Program(advertiser) for who, advertiser in callers.items()}
    programs |= {"playout": Program(playout=True), "stranger": Program()}
    programs["stranger"].client.defaults.clear()

    def call(who, name):
        method, pattern = ROUTES[name]
        known = {"id": keys.get(pattern.split("/")[1]), "slug": "fm", "date": MONDAY, "format": "csv"}
        path = pattern[1:].format(**known, digest=digest)
        body = wish(owned.advertiser, campaign="New" * (method == "post"))
        with transaction.atomic():
            if name in ("accept_request", "decline_request"):
                Proposal.objects.create(
                    request=owned, windows=[w.values for w in owned.windows.all()], **owned.terms
                )
                body = {"reason": "We are sold out."}
            if name in ("list_breaks", "report_play"):
                set_now(f"{MONDAY}T09:20Z")
                body = missed
            with watching() as before:
                if name == "send_log":
                    set_now("2027-12-01T00:00Z")
                    answer = programs[who].send_log(log, path)
                else:
                    answer = programs[who].send(
                        method, path, None if method == "get" else body, first=MONDAY, last=MONDAY
                    )
            changed = stored(before) != before
            transaction.set_rollback(True)
        return answer, changed

    return call


@pytest.mark.parametrize("name", ROUTES)
def test_no_token_reads_or_changes_what_is_not_its_own(walk, name):
    allowed = {"operator"}
    for names, roles in [(SHARED, {"owner", "other"}), (OWNED, {"owner"}), (PLAYOUT, {"playout"})]:
        allowed |= roles if name in names else set()

    for who in ("stranger", "other", "owner", "playout", "operator"):
        answer, changed = walk(who, name)
        text = answer.getvalue().decode(errors="replace")
        if who in allowed:
            assert answer.status_code < 300, (who, text)
        else:
            is_hidden = who == "other" and name in OWNED
            assert error(answer)[0] == (401 if who == "stranger" else 404 if is_hidden else 403), who
            assert not changed, who
        if who in ("stranger", "other"):
            assert not any(secret in text for secret in ("Secret", "10:07")), who
        if who == "owner":
            assert "Cinema" not in text
            assert "15:00" not in text


def test_the_lists_above_name_real_routes():
    assert ROUTES.keys() >= SHARED | OWNED | PLAYOUT
