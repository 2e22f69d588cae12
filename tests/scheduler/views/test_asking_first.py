"""Whatever destroys something changes nothing until its question is answered."""

import pytest

from scheduler.models import Daypart
from scheduler.workflows.people import accounts, api_tokens
from scheduler.workflows.review import editing
from tests.scheduler.builders import MONDAY, PASSWORD, add_breaks, air, ask, plan
from tests.scheduler.pages import filled_in, soup, words
from tests.scheduler.stored import stored

EMPTIED = {f"form-0-{name}": "" for name in ("name", "days", "start", "end")}


@pytest.fixture
def pages(channel, operator):
    add_breaks(channel, "10:20", "15:20", length=30)
    asked = ask(channel, "Bakery")
    channel.blocks.create(first_day=MONDAY, start="20:00", last_day=MONDAY, end="21:00")
    approved = air(channel)
    editing.pin(approved.slots.first())
    edited = plan(channel)
    editing.remove(edited, 0, edited.slots.last().start)
    accounts.reset_path(accounts.create_user("ann@example.org", PASSWORD, asked.advertiser))
    accounts.invite(asked.advertiser)
    api_tokens.add(operator.user, "Studio")
    rows = {"request": asked, "advertiser": asked.advertiser, "approved": approved, "edited": edited}
    return {name: row.get_absolute_url() for name, row in rows.items()}


@pytest.mark.parametrize(
    ("address", "button", "typed", "question"),
    [
        ("{request}", "Withdraw", {}, "Withdraw the request of Bakery"),
        ("{advertiser}edit/", "Save", {"archived": "on"}, "Archive Bakery?"),
        ("{approved}", "Take back", {}, "Take back the approval of"),
        ("{edited}", "Discard", {}, "Discard"),
        ("/people/", "Switch off", {}, "Switch off ann@example.org?"),
        ("/people/", "Revoke the invitation", {}, "Revoke the invitation for Bakery?"),
        ("/people/", "Revoke the password link", {}, "Revoke the password link for ann@example.org?"),
        ("/api-tokens/", "Revoke", {}, "Revoke the"),
        ("/dayparts/", "Save", EMPTIED, "Remove"),
        ("{advertiser}", "Replace the address", {}, "Replace the calendar address of Bakery?"),
        ("/channels/fm/", "Replace the address", {}, "Replace the calendar address of FM?"),
        ("/channels/fm/blocks/", "Remove", {}, "Remove the block of"),
        (f"/channels/fm/{MONDAY}/", "Unpin", {}, "Unpin"),
    ],
)
@pytest.mark.slow
@pytest.mark.one_database
def test_it_asks_and_then_acts(operator, pages, address, button, typed, question):
    before = stored()
    asking = operator.post(*filled_in(operator.get(address.format(**pages)), button, **typed))
    assert stored() == before
    assert words(asking, "h1").startswith(question)
    assert operator.get(soup(asking).find("a", string="Cancel")["href"]).status_code == 200

    done = operator.post(*filled_in(asking, words(asking, "main button")), follow=True)
    assert stored() != before
    assert not words(done, "[role=alert]")


def test_what_loses_nothing_asks_nothing(operator, channel):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    untouched = plan(channel)
    assert operator.post(*filled_in(operator.get(untouched.get_absolute_url()), "Discard")).status_code == 302
    operator.post(*filled_in(operator.get("/dayparts/"), "Save", **{"form-0-name": "Sunrise"}))
    assert Daypart.objects.filter(name="Sunrise").exists()
