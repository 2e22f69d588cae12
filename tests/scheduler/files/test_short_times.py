"""A time means the same with its colon and without."""

import re

import pytest

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.forms.requests import WindowForm
from scheduler.workflows.files.loading import load
from tests.scheduler.formats.xlsx import workbook
from tests.scheduler.guides import listed

ORDER = "advertiser,first_day,last_day,min_length,days,from,to\nFair,2027-03-01,2027-03-14,30,Mon,{}"


def window(channel):
    stored = channel.requests.get().windows.get()
    return f"{stored.start:%H:%M}-{stored.end:%H:%M}"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *[("530-6p", "17:30-18:00"), ("530 to 630 PM", "17:30-18:30"), ("1130-1p", "11:30-13:00")],
        *[("1030-11p", "22:30-23:00"), ("1130-12m", "23:30-00:00"), ("1230-1a", "00:30-01:00")],
        *[("930a-1230", "09:30-12:30"), ("0530-6p", "05:30-18:00"), ("1730-6p", "17:30-18:00")],
        *[("1000-0200", "10:00-02:00"), ("2200,200", "22:00-02:00"), ("600,600", "06:00-06:00")],
        *[("600,1000", "06:00-10:00"), ("1200,1000", "12:00-10:00")],
    ],
)
def test_a_request(channel, typed, meant):
    load("requests", channel, ORDER.format(typed).encode())
    assert window(channel) == meant


@pytest.mark.parametrize(("start", "end"), [("530", "6p"), ("900", "500"), ("930a", "130"), ("7p", "1130")])
def test_a_table_and_a_form_ask_where_it_is_unclear(channel, start, end):
    with pytest.raises(Refused, match=f"From {start} to {end} is unclear"):
        load("requests", channel, ORDER.format(f"{start},{end}").encode())
    assert "is unclear" in WindowForm({"days": "Mon", "start": start, "end": end}).errors["end"][0]


def test_no_range_depends_on_its_colons():
    def outcome(text):
        halves = spelling.split_range(text)
        try:
            spelling.check_span(*halves)
        except ValueError:
            return "unclear"
        return [spelling.read_late(half) for half in halves]

    hours = ["1", "5", "05", "9", "10", "12"]
    times = ["17:30", *(f"{hour}:30{half}" for hour in hours for half in ["", "a", "p"])]
    for text in (f"{start}-{end}" for start in times for end in [*times, "noon", "midnight"]):
        assert outcome(text.replace(":", "")) == outcome(text), text


def test_a_break(channel):
    changes = load("breaks", channel, workbook(Breaks=[["days", "time"], ["Mon", "530-532p"]]))
    assert changes.added == ["Mon at 17:30, 2 min"]


@pytest.mark.parametrize(
    ("row", "start"), [("Sat,530-6p", "17:30"), (",Sat 530-6p", "17:30"), (",Sat 0530-6p", "05:30")]
)
def test_a_programme(row, start):
    assert listed(f"title,days,time\nNews,{row}") == [f"Sat {start} to 18:00 News"]


def test_a_title_that_ends_in_a_number_is_no_time():
    assert listed("Top 100,Sat,17:00,18:00") == ["Sat 17:00 to 18:00 Top 100"]


def test_a_list_that_goes_back_after_noon_is_noticed(channel):
    doubt = "120 comes after 1220, so it may mean 13:20."
    assert doubt in load("breaks", channel, b"days,start,length\nMon,1220,60\nMon,120,60").warnings[0]
    with pytest.raises(Refused, match=re.escape(doubt)):
        listed("title,days,start\nNews,Mon,1220\nTalk,Mon,120")
