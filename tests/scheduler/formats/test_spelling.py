from datetime import date, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.formats import spelling


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("Daily", "daily"),
        ("every day", "daily"),
        ("weekdays", "Mon-Fri"),
        ("Monday to Friday", "Mon-Fri"),
        ("M – F", "Mon-Fri"),
        ("Sat Sun", "Sat Sun"),
        ("Saturdays & Sundays", "Sat Sun"),
        ("Fri-Mon", "Mon Fri Sat Sun"),
        ("tues, weds, thurs.", "Tue-Thu"),
    ],
)
def test_days(text, written):
    assert spelling.write_days(spelling.read_days(text)) == written


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("06:00", time(6)),
        ("6:00:30", time(6, 0, 30)),
        ("6am", time(6)),
        ("6.30 pm", time(18, 30)),
        ("12 a.m.", time(0)),
        ("12pm", time(12)),
        ("24:00", time(0)),
    ],
)
def test_times(text, value):
    assert spelling.read_end(text) == value


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *[
            ("30", 30),
            ("30s", 30),
            (":30", 30),
            ("0:30", 30),
            ("2 min", 120),
            ("00:02:00", 120),
            ("1m30", 90),
        ],
        *[("30.0", 30), ("1,5 min", 90), ("1'30\"", 90), ("1h30", 5400), ("1,200", 1200), ("1 200", 1200)],
    ],
)
def test_lengths(text, seconds):
    assert spelling.read_length(text) == seconds


@pytest.mark.parametrize(
    "text",
    [
        *["2027/3/28", "20270328", "2027-03-28 00:00:00", "28/03/2027", "3/28/27", "28. 3. 2027", "46474"],
        *["28-Mar-27", "Sunday, 28th of March 2027", "March 28, 2027"],
    ],
)
def test_dates(text):
    assert spelling.read_date(text) == date(2027, 3, 28)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        *[(spelling.read_days, text) for text in ["T", "Mon-", "Mon funday", "Mon-Wed-Fri", ","]],
        *[(spelling.read_start, text) for text in ["24:00", "25:00", "6:60", "13pm", "six"]],
        *[(spelling.read_length, text) for text in ["0", "-5", "25 h", "1:75", "soon"]],
        *[(spelling.read_length, text) for text in ["2.5", "2.00", "1.30 min", "1.000", "30.500"]],
        *[(spelling.read_date, text) for text in ["03/04/2027", "Mon 28 March 2027", "2027-03-28 06:00"]],
        *[(spelling.read_date, text) for text in ["2027-02-30", "9999-12-31", "someday"]],
    ],
)
def test_a_refusal_quotes_what_was_written(read, text):
    with pytest.raises(ValueError, match=f"“{text}”"):
        read(text)


@given(st.integers(1, 127), st.integers(1, 86400), st.times().map(lambda t: t.replace(microsecond=0)))
def test_what_is_written_reads_back(days, seconds, at):
    assert spelling.read_days(spelling.write_days(days)) == days
    assert spelling.read_length(spelling.write_length(seconds)) == seconds
    assert spelling.read_start(spelling.write_time(at)) == spelling.read_end(spelling.write_end(at)) == at
