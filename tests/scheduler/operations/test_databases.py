"""Where PostgreSQL and SQLite differ, the product does not. These tests run on both."""

from datetime import timedelta

import pytest
from django.db import connection, transaction

from scheduler.errors import Refused
from scheduler.formats.writing.spreadsheets import write_breaks
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import MONDAY, PASSWORD, add_breaks, ask, plan

# SQLite stores each of these in any column, and PostgreSQL does not.
UNSTORABLE = ["a\0b", "40000", "3000000000", "9" * 30, "x" * 300]


def test_the_suite_runs_on_the_database_that_was_asked_for(db, settings):
    assert connection.vendor == settings.TEST_DATABASE


def test_weekly_breaks_are_exported_before_dated_ones(channel):
    add_breaks(channel, "09:00", on=MONDAY)
    add_breaks(channel, "10:00")
    assert [line.split(",")[2] for line in write_breaks(channel).decode().splitlines()] == [
        "start",
        "10:00",
        "09:00",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("value", UNSTORABLE, ids=lambda value: repr(value[:10]))
def test_no_field_of_a_form_gets_as_far_as_a_database_error(channel, operator, value):
    add_breaks(channel, "10:20")
    bakery, draft = ask(channel, "Bakery").advertiser, plan(channel)
    next_year = MONDAY + timedelta(days=365)
    window = {"windows-0-days": "daily", "windows-0-start": "9am", "windows-0-end": "noon"}
    forms = {
        "/sign-in/": {"username": operator.user.email, "password": PASSWORD},
        "/new-advertiser/": {"name": "Cinema", "weight": 1, "category": "", "cart": ""},
        "/new-channel/": {"name": "Two", "slug": "two", "time_zone": "UTC", "day_start": "06:00"}
        | {"hourly_limit": "", "closing_days": 1},
        "/channels/fm/breaks/": {"days": "daily", "start": "11:20", "length": "30s"},
        "/channels/fm/breaks/remove/": {"break": 0},
        "/channels/fm/": {"action": "approve", "draft": ""},
        f"/advertisers/{bakery.pk}/new-request/": window
        | {"windows-TOTAL_FORMS": 1, "windows-INITIAL_FORMS": 0, "channel": channel.pk}
        | {"first_day": next_year, "last_day": next_year, "min_length": "30s", "whole_spots": "True"}
        | {"max_per_break": "", "max_total": ""},
        f"/schedules/{draft.pk}/slots/{draft.slots.get().start}/": {"edits": 0, "advertiser": bakery.pk}
        | {"start": "10:20", "length": "90s"},
    }

    def status(url, fields):
        with transaction.atomic():
            answer = operator.post(url, fields)
            transaction.set_rollback(True)
        return answer.status_code

    for url, fields in forms.items():
        assert status(url, fields) == 302, url
        for name in fields:
            assert status(url, fields | {name: value}) < 500, (url, name)


@pytest.mark.parametrize("value", UNSTORABLE, ids=lambda value: repr(value[:10]))
def test_a_cell_is_stored_within_its_limits_or_refused(channel, value):
    row = {"advertiser": "Bakery", "first_day": "2027-01-01", "last_day": "2027-01-02", "days": "daily"}
    row |= {"from": "09:00", "to": "10:00", "min_length": "30", "whole_spots": "yes"}
    row |= dict.fromkeys(["max_per_break", "max_total", "weight", "category", "cart"], "")

    def load_with(cells):
        load("requests", channel, "\n".join(map(",".join, [row, (row | cells).values()])).encode())

    load_with({})
    for column in row:
        try:
            load_with({column: value})
        except Refused:
            continue
        for request in channel.requests.all():
            request.clean_fields(exclude=["withdrawn_at"])
            request.advertiser.clean_fields()
            assert (request.max_per_break or 0) < 2**15
            assert (request.max_total or 0) < 2**31


def test_a_number_too_large_for_a_key_finds_nothing(channel, operator):
    urls = [f"/{kind}/{'9' * 30}/" for kind in ("advertisers", "requests", "schedules")]
    assert [operator.get(url).status_code for url in urls] == [404] * 3
