"""Every form with a start and an end asks about a 12-hour clock, as a table does."""

from datetime import time

import pytest

from scheduler.forms.channels import PatternForm
from scheduler.forms.planning import BlockForm
from scheduler.forms.requests import WindowForm
from scheduler.forms.station import DaypartForm
from scheduler.models import Channel


def block(start, end, **more):
    return BlockForm(Channel(), {"first_day": "2027-03-01", "start": start, "end": end, **more})


FORMS = {
    "window": lambda start, end: WindowForm({"days": "MWF", "start": start, "end": end}),
    "daypart": lambda start, end: DaypartForm({"name": "Day", "days": "MWF", "start": start, "end": end}),
    "pattern": lambda start, end: PatternForm(
        {"minutes": ":20", "length": ":60", "days": "MWF", "first": start, "last": end}
    ),
    "block": block,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_form_asks_and_takes_either_answer(form):
    assert list(form("9:00", "5:00").errors.values()) == [
        ["From 9:00 to 5:00 is unclear. Write 09:00 to 17:00 for 8 h, or 09:00 to 05:00 for 20 h."]
    ]
    assert [form("09:00", end).errors for end in ["5pm", "17:00", "5am", "05:00"]] == [{}] * 4


def test_a_last_date_settles_a_block():
    assert block("9:00", "5:00", last_day="2027-03-02").is_valid()
    assert not block("9:00", "5:00", last_day="2027-03-01").is_valid()


@pytest.mark.parametrize(("start", "end"), [(9, 5), (12, 10), (11, 11), (12, 0)])
def test_a_stored_window_can_be_saved_again(start, end):
    stored = {"days": 1, "start": time(start), "end": time(end)}
    again = WindowForm({field.name: field.value() for field in WindowForm(initial=stored)})
    assert again.is_valid()
    assert again.cleaned_data == stored
