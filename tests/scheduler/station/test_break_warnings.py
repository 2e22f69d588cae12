"""The operator is warned that dated breaks replace weekly ones only where something is lost."""

import pytest

from scheduler.clock import ONE_DAY
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import MONDAY, add_breaks


def test_a_new_weekly_break_names_no_day_that_is_over(channel, set_now):
    days = [MONDAY - ONE_DAY, MONDAY, MONDAY + ONE_DAY]
    for day in days:
        add_breaks(channel, "12:00", on=day)
    set_now(f"{MONDAY}T12:00Z")
    displaced = " ".join(load("breaks", channel, b"days,start,length\ndaily,15:00,30").displaced)
    assert [str(day) in displaced for day in days] == [False, True, True]


@pytest.mark.parametrize("has_weekly", [False, True])
def test_a_break_in_the_small_hours_is_a_risk_only_to_weekly_breaks(channel, has_weekly):
    if has_weekly:
        add_breaks(channel, "08:20")
    changes = load("breaks", channel, f"date,start,length\n{MONDAY + ONE_DAY},01:20,30".encode())
    assert any(str(MONDAY) in warning for warning in changes.warnings) == has_weekly
