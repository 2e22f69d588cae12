from datetime import date, datetime, time, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from tests.scheduler.formats.xlsx import workbook
from tests.scheduler.guides import listed, read


@pytest.mark.parametrize(
    "content",
    [
        "title,start,end\nJazz,2027-07-19 22:00,2027-07-20 01:00",
        "title,start,end\nJazz,2027-07-19T20:00:00.000Z,2027-07-20T00:00+01:00",
        "title,start,end\nJazz,7/19/2027 10:00 PM,1am",
        "Our summer\n\nDate;Day;Show;From;To\n19.07.2027;Monday;Jazz;22.00;1.00",
        "Subject,Start Date,Start Time,End Date,End Time\nJazz,19 July 2027,10pm,20 July 2027,1am",
        "date,start,duration,title\n2027-07-19,22:00,3 h,Jazz",
        "date,start,minutes,title\n2027-07-19,22:00,180,Jazz",
        "2027-07-19,22:00,01:00,Jazz",
        "title,start,end\nJazz,46587.9166666667,46588.0416666667",
        workbook(
            Guide=[["title", "since", "till"], ["Jazz", datetime(2027, 7, 19, 22), datetime(2027, 7, 20, 1)]]
        ),
        workbook(
            Guide=[
                ["title", "date", "start", "length"],
                ["Jazz", date(2027, 7, 19), time(22), timedelta(hours=3)],
            ]
        ),
    ],
    ids=lambda content: content if isinstance(content, str) else "workbook",
)
def test_dated(content):
    assert listed(content) == ["Mon 2027-07-19 22:00 to Tue 2027-07-20 01:00 Jazz"]


@pytest.mark.parametrize(
    "content",
    [
        "title,days,start,end\nJazz,weekdays,22:00,01:00",
        "title,start,end\nJazz,Mon-Fri 10 pm,Tue-Sat 1 a.m.",
        "title,start,duration\nJazz,Mon-Fri 22:00,03:00:00",
        "Mon-Fri 10pm,1am,Jazz,Records old, new, and borrowed",
        "Jazz,weekdays,22:00,01:00",
    ],
)
def test_weekly(content):
    assert listed(content) == ["Mon-Fri 22:00 to 01:00 Jazz"]


def test_without_a_header_an_unclear_title_is_not_guessed():
    with pytest.raises(Refused, match="No header row"):
        read("Records old and new,Jazz,Sun 2am,Sun 1am")


def test_accents_stored_apart_give_the_same_title():
    assert listed("Sun 1am,2am,Cafe\u0301") == ["Sun 01:00 to 02:00 Caf\xe9"]


def test_a_weekly_programme_longer_than_a_day_is_split():
    assert listed("Sat 6pm,Mon 24:00,Marathon") == [
        "Mon 18:00 to 24:00 Marathon",
        "Sat 18:00 to 18:00 Marathon",
        "Sun 18:00 to 18:00 Marathon",
    ]


def test_a_dated_programme_follows_the_clock_change():
    assert listed("2027-03-28,02:00,04:00,Jazz") == ["Sun 2027-03-28 03:00 to 04:00 Jazz"]


def test_the_order_of_dates_is_asked_for():
    text = "title,start,end\nJazz,03/04/2027 10:00,11:00"
    with pytest.raises(Ambiguous):
        read(text)
    assert listed(text, date_order="dmy") == ["Sat 2027-04-03 10:00 to 11:00 Jazz"]


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        (
            "Sun 11am,Sun 1am,Service\nSun 1pm,Sun 6pm,Sport\nSun 6pm,Sun 10pm,Jazz",
            ["Row 1, “Service”, ends the next day and runs over rows 2 to 3 after it. Check its end."],
        ),
        (
            "Sun 1pm,4pm,Sport\nSun 3pm,5pm,Jazz",
            ["Row 1, “Sport”, runs over the start of row 2. Check its end."],
        ),
        ("daily 6am,9am,Breakfast\ndaily 6am,6:05,News\ndaily 7am,9am,Phone-in", []),
        ("daily 10pm,2am,Late\ndaily 11pm,11:05pm,News", []),
    ],
)
def test_an_overrun_draws_a_warning_and_nesting_does_not(text, warnings):
    assert read(text).warnings == warnings


def test_every_faulty_row_is_reported():
    with pytest.raises(Refused) as refusal:
        read(
            "title,start,end,duration\n,Mon 6am,7am,\nJazz,6am,7am,\nJazz,Mon 6am,,60\nJazz,Mon 6am,,\n"
            "Jazz,2027-07-19 06:00,2027-07-18 07:00,\nJazz,Mon 6am,late,"
        )
    assert [line.partition(".")[0] for line in str(refusal.value).splitlines()] == [
        "Row 2, title: This cell is empty",
        "Row 3, start: Give a date or days, as in 2027-03-28 06:00 or Mon-Fri 06:00",
        "Row 4, duration: “60” does not say its unit",
        "Row 5, end: Give an end or a duration",
        "Row 6, end: It ends before it starts",
        "Row 7, end: “late” is not a time",
    ]
