import random
import re
from datetime import date, time
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.formats import languages, spelling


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


def days(text, read=spelling.read_days):
    return spelling.write_days(read(text))


@pytest.mark.parametrize(
    ("written", "texts"),
    [
        ("Mon Wed Fri", ["MWF", "mwf", "M/W/F", "M, W, F", "MoWeFr", "M-W-F--", "M.W.F..", "Mo, Mi und Fr"]),
        ("Mon-Fri", ["M-F", "MTWTF", "MTWThF", "MTWRF", "M T W T F", "MTWTF--", "-MTWTF-"]),
        ("Mon-Fri", ["Mon..Fri", "Mon…Fri", "Mon ... Fri", "Mon. - Fri.", "Mon. to Fri."]),
        ("Mon-Fri", ["Mo-Fr", "Mo.–Fr.", "Montag bis Freitag", "montags bis freitags", "ma t/m vr", "ma-pe"]),
        ("Mon-Fri", ["lun-ven", "du lundi au vendredi", "lundi à vendredi", "de lunes a viernes", "lu-ve"]),
        ("Mon-Fri", ["segunda-feira a sexta-feira", "Lunedi - Venerdi", "mån-fre", "pon-pt", "Пн-Пт"]),
        ("Mon-Fri", ["Δευτέρα-Παρασκευή", "po-pá", "Pazartesi-Cuma"]),
        ("Tue Thu", ["TTh", "TuTh", "T/Th", "TR", "TT", "Di, Do"]),
        ("Sat Sun", ["Sa-Su", "SaSu", "SS", "S/S", "Sa-So", "sáb y dom", "za+zo", "-----SS"]),
        ("Mon-Sat", ["MTWTFS", "M-Sa"]),
        ("daily", ["MTWTFSS", "SMTWTFS", "MTWRFSU", "M-Su", "Mo-So"]),
        ("Mon Tue Wed Thu Fri Sun", ["MTWThFSu"]),
        ("Tue", ["Dienstag", "mardi", "mar", "Wt"]),
    ],
)
def test_days_of_the_traffic_desk_and_of_other_languages(written, texts):
    assert {text: days(text) for text in texts} == dict.fromkeys(texts, written)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T", "could mean Tue or Thu"),
        ("TF", "could mean Tue Fri or Thu Fri"),
        ("M-S", "could mean Mon-Sat or"),
        ("MTWTFSU", "could mean"),
        ("So", "could mean Sat or Sun"),
        ("ma", "could mean Mon or Tue"),
        *[(text, "not a set of days. Weekdays have names") for text in ["1st Tue", "2"]],
        *[(text, "not a set of days") for text in ["Sum", "Total", "FM", "lundi-Freitag", "-------"]],
    ],
)
def test_days_are_never_guessed(text, message):
    with pytest.raises(ValueError, match=message):
        spelling.read_days(text)


@pytest.mark.parametrize(
    ("column", "meant"),
    [(["Di", "Mi", "Do", "So"], "Tue Wed Thu Sun"), (["Sa", "Di", "Lu-Ve"], "Sat Sun Mon-Fri")],
)
def test_other_cells_settle_the_language(column, meant):
    read = spelling.days_reader(column)
    assert " ".join(days(text, read) for text in column) == meant


def test_english_needs_no_translations():
    languages.languages.cache_clear()
    assert (days("MWF"), spelling.read_date("Mon 1 Mar 2027")) == ("Mon Wed Fri", date(2027, 3, 1))
    assert spelling.read_date("Mar 1 2027") == date(2027, 3, 1)
    assert languages.languages.cache_info().currsize == 0


def test_every_language_has_its_own_names():
    assert [each.days[0] for each in languages.languages() if each.days[0][0] == "monday"] == []


@pytest.mark.parametrize(
    "text",
    [
        *["2. März 2027", "Dienstag, den 2. Marz 2027", "Di, 02.03.2027", "mar. 2 mars 2027", "2-mrt-27"],
        *["martes, 2 de marzo de 2027", "2 marca 2027 r.", "2 марта 2027", "2. března 2027"],
        *["terça-feira, 2 de março de 2027", "2 Μαρτίου 2027", "2027. március 2."],
    ],
)
def test_dates_in_other_languages(text):
    assert spelling.read_date(text) == date(2027, 3, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 listopada 2027", "could be in October or November"),
        ("lundi 2 mars 2027", "falls on a Tuesday"),
        ("2 jui 2027", "is not a date"),
    ],
)
def test_a_date_in_another_language_is_never_guessed(text, message):
    with pytest.raises(ValueError, match=message):
        spelling.read_date(text)


def test_lengths_and_times_of_the_traffic_desk():
    assert [spelling.read_length(t) for t in [":60", ":90", ":120", ":30s", "0:60"]] == [60, 90, 120, 30, 60]
    assert {spelling.read_end(text) for text in ["12n", "12 N", "12:00 noon", "12p"]} == {time(12)}
    assert {spelling.read_end(text) for text in ["12m", "12 mid", "12MN", "12a"]} == {time(0)}
    assert [spelling.read_late(text) / 3600 for text in ["6a", "630p", "25:30", "2530"]] == [
        6,
        18.5,
        25.5,
        25.5,
    ]


@pytest.mark.parametrize(
    ("text", "halves"),
    [
        ("6a-10a", ("6a", "10a")),
        ("6 a - 10 a", ("6 a", "10 a")),
        ("6-10am", ("6am", "10am")),
        ("3-7pm", ("3pm", "7pm")),
        ("10-2pm", ("10am", "2pm")),
        ("10:30-2am", ("10:30pm", "2am")),
        ("12-3p", ("12pm", "3p")),
        ("7-12m", ("7pm", "12m")),
        ("9 to noon", ("9am", "noon")),
        ("0600-1000", ("0600", "1000")),
        ("2030-2200", ("2030", "2200")),
        ("06:00 – 10:00", ("06:00", "10:00")),
        ("de 6h à 10h", ("6h", "10h")),
        ("6 bis 10 Uhr", ("6", "10 Uhr")),
        ("9-5", ("9", "5")),
        *[(text, None) for text in ["06:00", "2027-03-01", "2027 - 06:00", "6-7-8", "6 or 7", "Mon-Fri"]],
    ],
)
def test_a_range_is_split_into_explicit_halves(text, halves):
    assert spelling.split_range(text) == halves


@pytest.mark.parametrize(
    ("start", "end", "advice"),
    [
        ("9:00", "5:00", "09:00 to 17:00 for 8 h, or 09:00 to 05:00 for 20 h."),
        ("12:00", "1:00", "12:00 to 13:00 for 1 h, or 12:00 to 01:00 for 13 h."),
        ("10", "2", "10:00 to 14:00 for 4 h, or 10:00 to 02:00 for 16 h."),
        ("6", "6", "06:00 to 18:00 for 12 h, or 06:00 to 06:00 for 24 h."),
        ("10am", "3", "10:00 to 15:00 for 5 h, or 10:00 to 03:00 for 17 h."),
        ("7pm", "12", "19:00 to 24:00 for 5 h, or 19:00 to 12:00 for 17 h."),
        ("3", "7p", "15:00 to 19:00 for 4 h, or 03:00 to 19:00 for 16 h."),
        ("10", "2am", "22:00 to 02:00 for 4 h, or 10:00 to 02:00 for 16 h."),
    ],
)
def test_a_twelve_hour_clock_is_asked_about(start, end, advice):
    with pytest.raises(ValueError, match=re.escape(f"From {start} to {end} is unclear. Write {advice}")):
        spelling.check_span(start, end)


@pytest.mark.parametrize(
    "span",
    [
        *["22:00-02:00", "22:00-2:00", "10:00-02:00", "6:00-6:00", "6:00-9:00", "9-12", "10-2pm", "10pm-2"],
        *["6a-10", "18:00-6:30", "6:00-midnight", "0:15-12:30", "3:00-19:00", "soon-5", "-"],
    ],
)
def test_a_clear_span_is_not_asked_about(span):
    assert spelling.check_span(*span.split("-")) is None


def test_written_times_are_never_asked_about():
    times = [time(hour, *rest) for hour in range(24) for rest in [(0, 0), (30, 15)]]
    assert not any(
        spelling.check_span(spelling.write_time(a), spelling.write_end(b)) for a in times for b in times
    )


READERS = [
    *(spelling.read_days, spelling.read_start, spelling.read_end, spelling.read_late, spelling.read_date),
    *(spelling.read_length, spelling.read_airtime, spelling.read_lengths, spelling.read_reading),
    *(spelling.read_yes_or_no, spelling.read_advertiser, partial(spelling.read_count, most=99)),
    *(spelling.split_range, partial(spelling.check_span, "9"), partial(spelling.check_span, end="7pm")),
    lambda text: spelling.days_reader([text, "Mi"])(text),
]
PIECES = [
    *"0123456789:.,-–/ …'hmTWFS²٣İ\0",
    *["12", "00", "2027", "24", "pm", "n", "Mon", "lun", " bis ", " à ", "mars", "min", "e+9", "9" * 5000],
]


def assert_read_or_explained(text):
    for read in READERS:
        try:
            read(text)
        except ValueError as error:
            message = str(error)
        else:
            continue
        assert message.startswith(("“", "From ", "Nothing can start", "A name")), message


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text())
def test_any_text_is_read_or_explained(text):
    assert_read_or_explained(text)


def test_jumbled_spellings_are_read_or_explained():
    chance = random.Random(1)
    for _ in range(2000):
        assert_read_or_explained("".join(chance.choices(PIECES, k=chance.randint(1, 6))))
