"""Each way of laying out a table gives the plain table's result, or names what is unclear."""

import re

import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.breaks import describe_break, read_breaks
from scheduler.formats.reading.requests import read_requests
from tests.scheduler import guides


def lines(text):
    return text.replace(" | ", "\n")


def breaks(text):
    return sorted(map(describe_break, read_breaks(lines(text).encode(), Options())[0]))


def requests(text):
    found, _ = read_requests(lines(text).encode(), Options())
    return [(r.advertiser, r.first_day, r.last_day, r.limits.values["min_length"], r.windows) for r in found]


def programmes(text):
    return guides.listed(lines(text))


PLAIN_WEEK = (
    "title,days,start,end | Dawn,Mon-Fri,06:00,09:00 | Talk,daily,09:00,12:00 | Kids,Sat Sun,06:00,09:00"
)
PLAIN_ORDER = "advertiser,first_day,last_day,days,from,to,min_length | "
PLAIN_ORDER += "Bakery,2027-03-01,2027-03-28,Mon-Fri,06:00,10:00,30"
PLAIN_SEASON = "title,date,start,end | " + " | ".join(
    f"Cricket,2027-04-{d},14:00,15:00" for d in (10, 17, 24)
)
PLAIN_DAY = "title,date,start,end | Late,2027-03-01,22:00,00:30 | Film,2027-03-02,00:30,02:00"
PLAIN_BREAKS = "days,start,length | Mon-Fri,08:20,120 | Mon-Fri,17:20,120"
PLAIN_CLOCK = "days,start,length | " + " | ".join(f"Sat,{h}:{m},60" for h in range(24) for m in (20, 50))
PLAIN_DATED = "date,start,length | 2027-04-10,08:20,120 | 2027-04-17,08:20,120"
SAME = {
    (programmes, PLAIN_WEEK): [
        "Time,Mon-Fri,Sat,Sun | 06:00-09:00,Dawn,Kids,Kids | 09:00-12:00,Talk,Talk,Talk",
        "Start,End,Weekdays,Weekend | 6am,9am,Dawn,Kids | 9am,noon,Talk,Talk",
        ",Mon-Fri,Saturday,Sunday | 06:00,Dawn,Kids,Kids | 09:00,Talk,Talk,Talk | 12:00,,,",
        "Our week |  | Time;S;M;T;W;T;F;S | 6a-9a;Kids;Dawn;Dawn;Dawn;Dawn;Dawn;Kids | 9a-12n" + ";Talk" * 7,
        "Zeit;Mo-Fr;Sa;So | 06:00 – 09:00;Dawn;Kids;Kids | 09:00 – 12:00;Talk;Talk;Talk",
        "Time,Mon-Fri,Sat,Sun | 06:00,Dawn,Kids,Kids | 07:00,Dawn,Kids,Kids | "
        "09:00,Talk,Talk,Talk | 12:00,-,-,-",
        "Show,Days,Time | Dawn,M-F,6-9am | Talk,daily,9am to noon | Kids,Sa-Su,0600-0900",
        "title,days,start,end | Dawn,Mo-Fr,6am,9am | Talk,daily,9am,12 noon | Kids,Sa So,6am,9am",
        "Show,Time | Dawn,Mon-Fri 6a-9a | Talk,daily 09:00-12:00 | Kids,Sat Sun 06:00 - 09:00",
        "Show,Start,End,M,T,W,T,F,S,S | Dawn,06:00,09:00,x,x,x,x,x | Kids,06:00,09:00,,,,,,x,x | "
        "Talk,09:00,12:00" + ",x" * 7,
    ],
    (programmes, PLAIN_SEASON): [
        "Show,Days,Start Time,End Time,Start Date,End Date | Cricket,Sat,14:00,15:00,2027-04-10,2027-04-24",
        "Show,Day,Time,First date,Last date | Cricket,Saturdays,2-3pm,5 April 2027,30 April 2027",
        "Show,Day,Start,Duration,Valid from,Valid to | Cricket,Sat,2pm,60 min,04/10/2027,04/24/2027",
    ],
    (programmes, PLAIN_DAY): [
        "title,date,start | Late,2027-03-01,22:00 | Film,2027-03-02,00:30 | Close,2027-03-02,02:00",
        "title,date,start | Late,2027-03-01,22:00 | Film,2027-03-01,00:30 | Close,2027-03-01,02:00",
        "title,date,start,end | Late,2027-03-01,22:00,24:30 | Film,2027-03-01,24:30,26:00",
        "title,start | Late,2027-03-01 22:00 | Film,2027-03-02 00:30 | Close,2027-03-02 02:00",
    ],
    (requests, PLAIN_ORDER): [
        "Client,Start,End,Days,Time,Len | Bakery,3/1/2027,3/28/2027,MTWTF,6a-10a,:30",
        "Client,Flight,Days,Daypart,Length | Bakery,3/1/27 - 3/28/27,M-F,6-10am,:30",
        "Client,Start Date,End Date,From,To,Length,M,T,W,T,F,S,S | "
        "Bakery,1.3.2027,28.3.2027,6:00,10:00,30,x,x,x,x,x",
        "Client,Start Date,End Date,Time,Length,Mon,Tue,Wed,Thu,Fri,Sat,Sun | "
        "Bakery,2027-03-01,2027-03-28,06:00-10:00,30,1,1,1,1,1,0,0",
    ],
    (breaks, PLAIN_BREAKS): [
        "days,start,end | M-F,08:20,08:22 | M-F,5:20pm,5:22pm",
        "days,time | M-F,08:20-08:22 | M-F,17:20:00 – 17:22:00",
        "days,hour,minute,length | M-F,8,20,2:00 | M-F,17,:20,2:00",
        "days,time,am/pm,length | M-F,8:20,am,2:00 | M-F,5:20,PM,2:00",
        'days,start,length | M-F,08:20,2:00 | ditto,17:20,""""',
        "Time,Mon,Tue,Wed,Thu,Fri,Sat,Sun | 08:20" + ",2:00" * 5 + " | 17:20" + ",2:00" * 5 + ",,",
    ],
    (breaks, PLAIN_CLOCK): [
        "days,start,length | Sat,:20,60 | Sat,:50,60",
        "days,start,length | Sat,xx:20 and xx:50,60",
        "days,minutes past the hour,length | Sat,20,60 | Sat,50,60",
        "days,start,end | Sat,:20,:21 | Sat,:50,:51",
    ],
    (breaks, "days,start,length | Tue,08:20,60 | Wed,08:20,60 | Sun,08:20,60"): [
        "days,start,length | Di,08:20,60 | Mi,08:20,60 | So,08:20,60"
    ],
    (breaks, PLAIN_DATED): ["days,start,length,start date,end date | Sat,08:20,120,2027-04-05,2027-04-18"],
}


@pytest.mark.parametrize(
    ("read", "plain", "text"), [(*key, text) for key, texts in SAME.items() for text in texts]
)
def test_a_layout_gives_the_plain_result(read, plain, text):
    assert read(text) == read(plain) != []


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (programmes, "Time,Mon,Tue,Wed | 11:00,A,A,A | 12:00,B,B,B | 1:00,C,C,C", "it may mean 13:00"),
        (programmes, "title,days,time | Midday,M-F,10-2", "unclear"),
        (
            programmes,
            "title,start date,start,end date,end | A,2027-04-03,14:00,2027-09-25,15:00",
            "its weekdays",
        ),
        (
            programmes,
            "title,days,start,end,date,end date | A,Sun,14:00,15:00,2027-04-05,2027-04-08",
            "None of",
        ),
        (breaks, "days,start,end | Mon,08:20,08:10", "would last 23 h 50 min"),
        (breaks, "days,start,length,start date | Sat,08:20,120,2027-04-05", "a first and a last day"),
        (breaks, "days,start,length | Mon,08:20,60 | Mon,8:20am,90", "Row 2 gives the same break another"),
        (requests, PLAIN_ORDER.replace("06:00,10:00", "06:00,31:00"), "at most 24 hours"),
        (requests, "Client,Flight,Days,Time,Len | Bakery,March,M-F,6a-10a,30", "is not two dates"),
    ],
)
def test_what_is_unclear_is_named(read, text, cause):
    with pytest.raises(Refused, match=re.escape(cause)):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("days,start,length | Mon,08:20,60 | Mon,8:20am,60", "loaded once: 3 (as row 2)"),
        ("days,start,length | Mon,11:20,60 | Mon,12:20,60 | Mon,1:20,60", "it may mean 13:20"),
        ("days,start,end,length | Mon,08:20,08:23,2:00", "does not match the length"),
        ("days,,start,length | Mon,local,08:20,60", "“Column 2” (local)"),
    ],
)
def test_what_is_passed_over_is_named(text, warning):
    assert warning in " ".join(read_breaks(lines(text).encode(), Options())[1].warnings)
