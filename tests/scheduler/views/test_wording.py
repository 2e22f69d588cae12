"""Each page speaks to its reader, and leaves out what does not apply."""

import ast
import inspect
import re
from datetime import time

import pytest

from allocation.auditing import reasons
from scheduler import wording
from scheduler.errors import Refused
from scheduler.models import TrailEntry
from scheduler.workflows.airing import statements
from scheduler.workflows.operations import health
from scheduler.workflows.review import editing
from scheduler.workflows.station.channels import save_channel
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_breaks,
    advertise,
    air,
    ask,
    order,
    plan,
    upload,
)
from tests.scheduler.pages import filled_in, soup, words


def test_an_operator_who_removes_a_promised_slot_is_told_what_to_do(channel, operator, sign_in):
    add_breaks(channel, "10:20")
    bakery = order(channel, "Bakery", 7).advertiser
    draft = plan(channel)
    editing.remove(draft, 0, draft.slots.get().start)
    assert "Add a slot there" in words(operator.get(draft.get_absolute_url()))
    operator.post(f"/schedules/{draft.pk}/approve/", {"edits": 1, "acknowledged": "on"})
    assert "Add a slot there" in words(operator.get(bakery.get_absolute_url()))
    assert "Ask the station to add airtime" in words(sign_in(bakery).get(bakery.get_absolute_url()))


def test_no_advice_of_the_audit_tells_an_operator_to_ask():
    nodes = ast.walk(ast.parse(inspect.getsource(reasons)))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    asking = re.compile(r"\bask\b", re.IGNORECASE).search
    assert any(map(asking, texts))
    assert [text for text in texts if asking(wording.for_operator(text))] == []


def test_fair_shares_are_left_out_while_everything_is_promised(channel, operator):
    add_breaks(channel, "10:20")
    order(channel, "Bakery", 7)

    def speaking_of_shares():
        pages = {"review": air(channel).get_absolute_url(), "fairness": "/channels/fm/fairness/"}
        return [
            name for name, path in pages.items() if re.search("fair share|fairest", words(operator.get(path)))
        ]

    assert speaking_of_shares() == []
    ask(channel, "Cinema", whole_spots=True)
    assert speaking_of_shares() == ["review", "fairness"]


def test_envy_is_only_in_the_comparison_of_methods(channel, operator):
    add_breaks(channel, "10:20", length=30)
    for name in ("Bakery", "Cinema"):
        ask(channel, name, whole_spots=True)
    draft = plan(channel)
    review = operator.get(draft.get_absolute_url(), {"advertiser": draft.shares.get(airtime=0).advertiser_id})
    assert "rather have" not in words(review)
    assert "rather have" in words(operator.get(soup(review).select_one(".more a")["href"]))


def test_the_engines_json_is_not_offered_but_keeps_its_address(channel, operator):
    add_breaks(channel, "10:20")
    ask(channel, "Bakery")
    air(channel)
    assert "JSON" not in words(operator.get("/channels/fm/files/"))
    answer = operator.get("/channels/fm/files/", {"format": "problem", "date": MONDAY})
    assert answer["Content-Type"] == "application/json"


def test_a_channels_pages_are_in_two_groups_that_mark_the_one_shown(channel, operator):
    page = operator.get("/channels/fm/breaks/")
    assert words(page, ".tabs") == "Week Drafts Aired For sale Fairness"
    assert words(page, ".setup") == "Breaks Block out Files Playout Settings"
    assert words(page, "main [aria-current]") == "Breaks"


@pytest.mark.parametrize("path", ["/studio/old/", "/feeds/channel/old.ics"])
def test_someone_with_an_old_link_hears_of_no_account(db, client, path):
    page = client.get(path)
    assert page.status_code == 404
    assert "account" not in words(page)
    assert ("studio link no longer works" in words(page)) == path.startswith("/studio/")


def test_a_request_that_cannot_be_withdrawn_is_an_error(channel, sign_in, set_now):
    asked = ask(channel, "Bakery", first=MONDAY, last=MONDAY)
    channel.closing_time = time(12)
    channel.save()
    set_now("2027-07-18T20:00Z")
    page = sign_in(asked.advertiser).post(f"/requests/{asked.pk}/withdraw/", follow=True)
    assert words(page, ".notice.error").startswith("This request cannot be withdrawn")
    assert not soup(page).select(".notice.success")


def test_undoing_the_move_of_a_pinned_slot_names_the_pin(channel):
    add_breaks(channel, "10:20", "11:20", length=30)
    ask(channel, "Bakery", whole_spots=True, max_total=30)
    draft = plan(channel)
    start = draft.slots.get().start
    editing.move(draft, 0, start, next(other for other, _ in draft.breaks if other != start))
    editing.pin(draft.slots.get())
    with pytest.raises(Refused, match=r"The slot of Bakery at .* is pinned\. Unpin it first\."):
        editing.undo(draft, 1)


def test_changes_shows_settings_as_their_forms_do(channel, operator):
    operator.post("/station/", {"date_format": "mdy", "twelve_hour": "True"})
    assert "“18:20” to “6:20 pm”; dates from “Mon 19 Jul 2027” to “" in words(operator.get("/changes/"))
    assert "mdy" not in words(operator.get("/changes/"))
    channel.closing_time = time(12)
    save_channel(channel)
    assert re.search("closing time from none to “12:00( pm)?”", TrailEntry.objects.first().text)


@pytest.mark.parametrize(
    "table",
    [
        b"advertiser,first day,last day,days\nBakery,2027-07-19,2027-07-25,daily\n",
        b"advertiser,first day,last day,days,from,to,length\nInn,2027-07-19,2027-07-25,daily,6:00,9:00,x\n",
    ],
)
def test_a_preview_calls_columns_as_its_list_of_them_does(channel, operator, table):
    page = operator.get(upload(operator, "requests", table))
    assert "slot length" in words(page, ".notice.error, tbody")
    assert "_" not in words(page)


def test_a_statement_cannot_end_before_it_begins(db):
    with pytest.raises(Refused, match="the last day is before the first day"):
        statements.approved_slots(WEEK[1], MONDAY, None)


def test_a_worker_that_is_starting_is_not_missed(operator, monkeypatch):
    monkeypatch.setattr(health, "_worker_due", 0)  # so that it is put back
    health.expect_worker()
    assert not soup(operator.get("/channels/")).select("#no-worker")
    monkeypatch.setattr(health, "STARTING_SECONDS", 0)
    health.expect_worker()
    assert soup(operator.get("/channels/")).select("#no-worker")


def test_two_dayparts_cannot_have_one_name(operator):
    page = operator.get("/dayparts/")
    twin = soup(page).select_one("[name=form-0-name]")["value"].upper()
    answer = operator.post(*filled_in(page, "Save", **{"form-1-name": twin}))
    assert words(answer, "#field-errors") == "Row 2, Name: Another daypart has this name."


def test_the_printed_log_has_the_scripts_that_are_read_live(channel, operator):
    add_breaks(channel, "10:20", length=30)
    ask(channel, "Bakery", whole_spots=True)
    advertise("Bakery", "Rolls", script="Warm <b>rolls</b>\nat six")
    assert words(operator.get(f"/schedules/{air(channel).pk}/log/"), ".script") == "Warm <b>rolls</b> at six"
