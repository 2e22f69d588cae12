"""Times that a spreadsheet or a database wrote with a date around 1900."""

from datetime import UTC, date, datetime

import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.logs import read_log
from scheduler.workflows.files.loading import load
from tests.scheduler.formats.xlsx import repacked, workbook
from tests.scheduler.guides import LONDON, listed

# 22:00, and half past midnight in the night after.
EVENING_AND_NIGHT = [
    ("22:00", "01/01/1900 00:30"),
    ("22:00:00", "1900-01-01T00:30:00.000"),
    ("22:00", "1900-01-01 00:29:59.999997"),
    ("1/0/1900 10:00 PM", "1/1/1900 12:30:00 AM"),
    ("00.01.1900 22:00", "01.01.1900 00:30"),
    ("1/0/00 22:00", "1/1/00 0:30"),
    ("1899-12-30 22:00:00", "1899-12-31 00:30:00"),
    ("12/30/1899 22:00", "12/31/1899 0:30"),
    ("22:00", "31/12/1899 00:30"),
    ("1899-12-31T22:00:00Z", "1900-01-01T00:30:00Z"),
    ("1900-01-01 22:00:00", "1900-01-02 00:30:00"),
    ("Jan 1 1900 10:00PM", "2-Jan-1900 00:30"),
    ("1904-01-01 22:00", "1904-01-02 00:30"),
    ("22:00", "02/01/1904 00:30"),
    ("0.916666666666667", "1.02083333333333"),
]
each_spelling = pytest.mark.parametrize(("evening", "night"), EVENING_AND_NIGHT)
FRIDAY_NIGHT = ["Fri at 22:00, 1 min", "Sat at 00:30, 1 min"]


def breaks(*starts):
    return "\n".join(["days,start,length", *(f"Fri,{start},60" for start in starts)]).encode()


@each_spelling
def test_breaks(channel, evening, night):
    assert load("breaks", channel, breaks(evening, night)).added == FRIDAY_NIGHT


@each_spelling
def test_requests(channel, evening, night):
    row = f"Fair,2027-03-01,2027-03-14,30,Fri,{evening},{night}"
    content = f"advertiser,first_day,last_day,min_length,days,from,to\n{row}".encode()
    assert "Fri 22:00–00:30" in load("requests", channel, content).added[0]


@each_spelling
def test_programmes(evening, night):
    assert listed(f"title,date,start,duration\nFilm,2027-03-20,{evening},1h\nTalk,2027-03-20,{night},1h") == [
        "Sat 2027-03-20 22:00 to 23:00 Film",
        "Sun 2027-03-21 00:30 to 01:30 Talk",
    ]


@each_spelling
def test_logs(evening, night):
    content = f"date,time,title\n2027-03-20,{evening},Rolls\n2027-03-20,{night},Buns".encode()
    log = read_log(content, LONDON, date(2027, 3, 20), Options())
    assert [entry.instants for entry in log.entries] == [
        (datetime(2027, 3, 20, 22, tzinfo=UTC),),
        (datetime(2027, 3, 21, 0, 30, tzinfo=UTC),),
    ]


@pytest.mark.parametrize("zero", ["1899-12-30", "1899-12-31", "1900-01-01", "1904-01-01"])
def test_a_date_that_every_time_of_the_day_has_moves_nothing(channel, zero):
    content = f"days,start,length\nFri,{zero} 00:30,{zero} 00:01:00\nFri,{zero} 09:00,60".encode()
    assert load("breaks", channel, content).added == ["Fri at 00:30, 1 min", "Fri at 09:00, 1 min"]


def test_the_small_hours_alone_are_the_next_night_or_a_question(channel):
    assert load("breaks", channel, breaks("01/01/1900 00:30")).added == ["Sat at 00:30, 1 min"]
    with pytest.raises(Refused, match=r"Row 2, start: .* could be 00:30:00, or 24:30:00"):
        load("breaks", channel, breaks("1899-12-31 00:30"))


def test_such_a_date_in_a_column_of_dates_is_still_refused(channel):
    with pytest.raises(Refused, match="not between the years"):
        load("breaks", channel, b"date,start,length\n1900-01-01 00:00,08:20,60")


@pytest.mark.parametrize("serials", [(22 / 24, 24.5 / 24), (46 / 24, 48.5 / 24)])
@pytest.mark.parametrize("shown", ["dd/mm/yyyy hh:mm", "m/d/yy h:mm AM/PM"])
def test_a_workbooks_cells(channel, serials, shown):
    rows = [["days", "start", "length"], *(["Fri", (serial, shown), 60] for serial in serials)]
    assert load("breaks", channel, workbook(Breaks=rows)).added == FRIDAY_NIGHT


def test_a_workbook_that_stores_its_dates_as_text(channel):
    def as_dates(xml):
        xml = xml.replace(b't="n"><v>7<', b't="d"><v>1899-12-30T22:00:00<')
        return xml.replace(b't="n"><v>8<', b't="d"><v>1899-12-31T00:30:00<')

    rows = [["days", "start", "length"], ["Fri", (7, "hh:mm"), 60], ["Fri", (8, "hh:mm"), 60]]
    assert load("breaks", channel, repacked(workbook(Breaks=rows), as_dates)).added == FRIDAY_NIGHT
