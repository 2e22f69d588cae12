"""The layouts in which playout systems write their logs."""

from datetime import date, time

import pytest

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.logs import dates_in_log, read_log
from scheduler.formats.reading.logs.table import LOGS
from scheduler.formats.tables.table import outline

CLOCK = Clock("Europe/London", time(6))
TUESDAY, WEDNESDAY = date(2026, 11, 10), date(2026, 11, 11)


def dates(text, **options):
    return dates_in_log(text.encode(), CLOCK, Options(**options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,title\n07:20,Rolls\n", []),
        ("07:20:00 07:20:02 00:00:30 00:00:30   1001 Rolls\n", []),
        ("time,title\n2026-11-11 00:20,Rolls\n2026-11-10 23:20,Rolls\n", [TUESDAY, WEDNESDAY]),
        ("time,title\n2026-11-10T23:20-05:00,Rolls\n", [WEDNESDAY]),
        ("As-run, Tuesday 10 November 2026\ntime,title\n07:20,Rolls\n", [TUESDAY]),
        ("Log of Nov 10, 2026. Printed 2026-11-11 06:00\ntime,title\n07:20,Rolls\n", [TUESDAY]),
        ("As run on 2026-11-10\ntime,title\n07:20,Rolls\n", [TUESDAY]),
        ("Exported,By\n2026-11-11,Sam\ntime,title\n07:20,Rolls\n", []),
        ("2026-11-11,Page 1\ntime,title\n07:20,Rolls\n", []),
        ("From 2026-11-09 to 2026-11-15\ntime,title\n07:20,Rolls\n", []),
        ("time,title\n2026-11-10\n07:20,Rolls\n2026-11-11\n07:20,Rolls\n", [TUESDAY, WEDNESDAY]),
        ("2026-11-10\ntime,title\n07:20,Rolls\n,Live on 12 May 2019\n08:20,Rolls\n", [TUESDAY]),
        ("2026-11-01\ndate,time,title\n2026-11-10,07:20,Rolls\n,08:20,Rolls\n", [TUESDAY]),
        ("time,title\n1794295202,Rolls\n", [TUESDAY]),
        ('[{"played_at": 1794295202, "song": {"title": "Rolls"}}]', [TUESDAY]),
    ],
)
def test_the_dates_of_a_logs_rows(text, expected):
    assert dates(text) == expected


def test_a_date_that_reads_both_ways_is_a_question():
    text = "date,time,title\n10/11/2026,07:20,Rolls\n"
    with pytest.raises(Ambiguous, match="10 November or 11 October"):
        dates(text)
    assert dates(text, date=TUESDAY) == dates(text, date_order="dmy") == [TUESDAY]


def read(text, **options):
    return read_log(text.encode(), CLOCK, TUESDAY, Options(**options))


def rows(text, **options):
    return [
        f"{entry.instants[0]:%d %T} {entry.title}" + " failed" * bool(entry.status)
        for entry in read(text, **options).entries
    ]


@pytest.mark.parametrize(
    "cell",
    [
        *("13:20:02;29", "13:20:02:07", "13.20.02;07", "1:20:02;07 PM", "10/11/2026 13:20:02;00"),
        *("132002", "132002.5", "012002 pm", "2026-11-10 132002", "20261110132002", "20261110_132002"),
        "20261110T142002+0100",
    ],
)
def test_frames_and_times_without_colons(cell):
    assert rows(f"Time (hh:mm:ss:ff),Title\n{cell},Rolls\n") == ["10 13:20:02 Rolls"]


def test_a_length_with_frames():
    assert read("time,title,played\n07:20,Rolls,00:00:12;15\n").entries[0].seconds == 12


def test_times_that_have_lost_their_zeros():
    assert rows("time,title\n2002,A\n72002,B\n") == ["10 00:20:02 A", "10 07:20:02 B"]
    assert rows("time,title\n2002,A\n720,B\n") == ["10 20:02:00 A", "10 07:20:00 B"]


def test_am_and_pm_in_a_column_of_their_own():
    assert rows("time,half,title\n7:20,AM,A\n1:20,PM,B\n") == ["10 07:20:00 A", "10 13:20:00 B"]


PRINTED = {
    "ruled": """
START TIME TITLE        STATUS
========== ============ ======
07:20:02   Rolls, fresh OK
13:20:02   Tyres  2 go  Missed
""",
    "without a rule, and with pages": """
Radio FM      As-run for 10/11/2026      Page 1

  Air Time    Cart   Song Title       Status
  7:20:02 AM  1001   Rolls, fresh     OK
11/11/2026 06:00:00                 Page 1 of 2
\fRadio FM      As-run for 10/11/2026      Page 2

  Air Time    Cart   Song Title       Status
  -----------------------------------------
  Hour 13
  1:20:02 PM  1002   Tyres  2 go      Missed
Total:   2 items   00:01:00
Printed 11/11/2026 06:00:00
*** End of report ***
""",
    "one space apart": """
DATE     TIME   CART TITLE        STATUS
20261110 072002 1001 Rolls, fresh OK
20261110 132002 1002 Tyres  2 go  Missed
""",
    "centred and set to the right": """
   Time       Cart              Title            Status
07:20:02    100001     Rolls, fresh                  OK
13:20:02         2     Tyres  2 go              Skipped
""",
    "the time last": """
Status   Title          Time
OK       Rolls, fresh   07:20:02;01
Missed   Tyres  2 go    13:20:02;29
""",
    "with an empty cell first": """
Planned   Air Time  Title          Status
          07:20:02  Rolls, fresh   OK
13:20:00  13:20:02  Tyres  2 go    Missed
""",
    "with a total below the times": """
Title          Time       Status
Rolls, fresh   07:20:02   OK
Tyres  2 go    13:20:02   Missed
Total: 2       00:01:00
""",
    "by show": """
Date        On Air    Off Air   Show Name
2026-11-10  07:00:00  08:00:00  Breakfast
Time      Song           Status
07:20:02  Rolls, fresh   OK
Date        On Air    Off Air   Show Name
2026-11-10  13:00:00  14:00:00  Lunch
Time      Song           Status
13:20:02  Tyres  2 go    Missed
""",
}


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("name", PRINTED)
def test_columns_of_a_fixed_width(name, ending):
    text = PRINTED[name].replace("\n", ending)
    assert rows(text) == ["10 07:20:02 Rolls, fresh", "10 13:20:02 Tyres  2 go failed"]


@pytest.mark.parametrize(
    ("top", "names"), [("Zeit        Was\n", ["Zeit", "Was"]), ("", ["Column 1", "Column 2"])]
)
def test_fixed_columns_can_be_named(top, names):
    text = f"{top}07:20:02 AM Rolls, fresh\n01:20:02 PM Buns & pies\n"
    assert [heading.text for heading in outline(text.encode(), Options(), LOGS).headings] == names
    columns = tuple(zip(names, ["time", "title"], strict=True))
    assert rows(text, columns=columns) == ["10 07:20:02 Rolls, fresh", "10 13:20:02 Buns & pies"]


def test_a_table_with_separators_is_not_read_by_its_spaces():
    [entry] = read("Time,     Cart, Spot  type\n07:20:02, 1001, Paid  for\n").entries
    assert (entry.code, entry.title) == ("1001", "")


def test_a_title_may_push_its_row_out_of_line():
    text = "Time      Title     Status\n--------  --------  ------\n07:20:02  Rolls     OK\n"
    assert rows(f"{text}08:20:02  Café     Missed\n09:20:02  Winter tyres  OK\n")[1:] == [
        "10 08:20:02 Café failed",
        "10 09:20:02 Winter tyres",
    ]
    with pytest.raises(Refused, match="Row 4 does not keep to the columns"):
        read(f"{text}08:20:02  Winter tyres Missed\n")


@pytest.mark.parametrize(
    "heading",
    [
        "Show Name,Date,On Air,Off Air\n{name},2026-11-{day},{start},{end}",
        "On Air,Off Air,Date,Show Name\n{start},{end},2026-11-{day},{name}",
        "Date,Start Time,End Time,Name\n2026-11-{day},{start},{end},{name}",
        "{name},{day} November 2026",
        "Show: {name} {day}.11.2026 {start}-{end}",
    ],
)
@pytest.mark.parametrize(("header", "row"), [("Time,Song", "{},{}"), ("Song,Label,Time", "{1},,{0}")])
def test_each_show_may_have_a_heading(heading, header, row):
    shows = [("Breakfast", 10, "07:00", "08:00", "07:20"), ("Top 40", 11, "09:00", "10:00", "09:20")]
    text = "".join(
        f"{heading.format(name=name, day=day, start=start, end=end)}\n{header}\n{row.format(at, 'Rolls')}\n"
        for name, day, start, end, at in shows
    )
    assert [each for each in rows(text) if "Rolls" in each] == ["10 07:20:00 Rolls", "11 09:20:00 Rolls"]


@pytest.mark.parametrize(
    ("heading", "times", "days"),
    [
        ("23:00,01:00", "00:20 00:40", [11, 11]),
        ("", "06:20 23:20 00:20 05:20", [10, 10, 11, 11]),
        ("", "00:20 23:20 06:20", [11, 10, 10]),
        ("", "20:21 20:20 07:21 07:20", [10] * 4),
        ("", "07:20 20:20 07:21 20:21", [10] * 4),
    ],
)
def test_rows_under_a_date_may_run_past_midnight(heading, times, days):
    text = f"2026-11-10,{heading}\ntime,title\n" + "".join(f"{at},Rolls\n" for at in times.split())
    assert [entry.instants[0].day for entry in read(text).entries] == days


@pytest.mark.parametrize(
    "line", ["08:61:02,Rolls", "086102,Rolls", "08:20:02;Rolls", "Late 08:20,Rolls", "99,Rolls"]
)
def test_a_damaged_row_is_not_taken_for_a_heading(line):
    with pytest.raises(Refused, match="Row 5"):
        read(f"Date,On Air,Show\n2026-11-10,07:00:00,One\ntime,title\n07:20:02,Rolls\n{line}\n")


def test_libretimes_names_are_unescaped_and_its_faults_are_named():
    item = '[{"starts": "2026-11-10 07:20:02", "track_title": "Sam&#039;s", "artist_name": null}]'
    assert rows(item) == ["10 07:20:02 Sam's"]
    for damaged in (
        item.replace("07:20", "07:70"),
        item.replace("2026-11-10 ", ""),
        item.replace("track_", ""),
    ):
        with pytest.raises(Refused, match="Item 1"):
            read(damaged)
