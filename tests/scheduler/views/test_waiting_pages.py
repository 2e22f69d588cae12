"""A run may end at any moment while a page that waits for it is being made."""

from itertools import count

import pytest
from django.db import connection

from scheduler.models import Schedule, Status
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, ask, plan_days
from tests.scheduler.pages import soup, words

BOARD = f"/channels/fm/?from={MONDAY}"


@pytest.fixture
def drafts(channel, set_now):
    set_now(f"{MONDAY}T07:00Z")
    add_breaks(channel, "10:20")
    ask(channel, "Bakery", max_total=60)
    return plan_days(channel, WEEK[:2], effort="quick")


def set_status(schedule, status):
    Schedule.objects.filter(pk=schedule.pk).update(status=status)


def pages_as_it_ends(client, address, run):
    """The page as it comes out if the run ends before its first query, before its second, and so on."""
    for moment in count():
        set_status(run, Status.RUNNING)
        queries = count()

        def end_the_run(execute, sql, *rest, moment=moment, queries=queries):
            if "scheduler_schedule" in sql and next(queries) == moment:
                set_status(run, Status.DRAFT)
            return execute(sql, *rest)

        with connection.execute_wrapper(end_the_run):
            page = client.get(address)
        yield page
        if next(queries) <= moment:
            return


@pytest.mark.parametrize(
    "address", [BOARD, "/today/", "/schedules/{run.pk}/", "/channels/fm/{run.date}/compare/"]
)
@pytest.mark.one_database
def test_a_page_that_shows_planning_keeps_waiting(operator, drafts, address):
    seen = set()
    for page in pages_as_it_ends(operator, address.format(run=drafts[1]), drafts[1]):
        shows_planning = bool(soup(page).select("progress")) or "is being planned" in words(page)
        waits = bool(soup(page).select("[data-live=waiting]") and soup(page).select("script[src*=live]"))
        seen.add((shows_planning, waits))
    assert seen == {(False, False), (True, True)}


def test_approving_names_the_days_that_it_leaves_out(operator, drafts):
    form = {"action": "approve", "draft": f"{drafts[0].pk}:0"}
    set_status(drafts[1], Status.RUNNING)
    page = words(operator.post(BOARD, form, follow=True))
    assert "Approved 1 day." in page
    assert "Still being planned, and so not approved: Tue 20 Jul 2027." in page

    set_status(drafts[1], Status.DRAFT)
    page = words(operator.post(BOARD, form, follow=True))
    assert "Not ticked, and so not approved: Tue 20 Jul 2027." in page


def test_a_second_click_on_approve_says_that_it_worked(operator, drafts):
    form = {"action": "approve", "draft": [f"{draft.pk}:0" for draft in drafts]}
    for _ in range(2):
        page = words(operator.post(BOARD, form, follow=True))
        assert "Approved 2 days." in page
        assert "not approved" not in page
