"""Every ordinary way of saving a table gives the clean file's result, or a refusal that names the cause."""

from datetime import date, datetime, time, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.formats import cells
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.breaks import describe_break, read_breaks
from scheduler.formats.tables import workbooks
from scheduler.formats.tables.sources import decode
from tests.scheduler.formats.xlsx import repacked, workbook

CLEAN = "days,date,start,length\nMon-Fri,,10:20,120\n,2027-03-28,18:00,90\n"
RESULT = ["Mon-Fri at 10:20, 2 min", "2027-03-28 at 18:00, 1 min 30 s"]
HEADER = ["days", "start", "length"]


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return [describe_break(found) for found in read_breaks(content, Options(**options))[0]]


def refusal(content, **options):
    with pytest.raises(Refused) as caught:
        read(content, **options)
    return caught.value


@pytest.mark.parametrize(
    "content",
    [
        *[
            CLEAN.encode(name)
            for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
        ],
        *[CLEAN.replace(",", separator) for separator in [";", "\t", "|", " , "]],
        *[CLEAN.replace("\n", end) for end in ["\r\n", "\r", ",\n", "\n\n,,,\n  \n"]],
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Breaks, spring, all, of, them, so, far, in, 2027, by, day\n\n" + CLEAN.replace(",", ";"),
        CLEAN.upper() + "\x1a",
        CLEAN.replace("Fri", "Fri\0").replace("10:20", '"10:20" '),
        "Notes,Duration,Start time,Day,Air date\n"
        '"two\nlines",2:00,10.20 am,weekdays,\n,1m30,1800,Sun,28 Mar 2027\n',
        "days;date;start;Length (min)\nMon-Fri;;10h20;2\n;28.03.27;6pm;1,5\n",
        "days,date,start,length\nMon-Fri,,0.430555556,120.0\n,46474,0.75,9.0E+01\n",
        "days,start,length\nMon-Fri,10:20,120\n\ufeffLength,Date,Start\n90,3/28/2027,18:00\n",
        "days,date,start,length,length\nMon-Fri,,10:20,120,120\n,2027-03-28,18:00,,90\n",
    ],
)
def test_a_variant_gives_the_clean_files_result(content):
    assert read(content) == RESULT


def test_a_workbook_gives_the_clean_files_result():
    table = [
        ["Spring breaks"],
        [],
        [None, "Days", "Date", "Start", "Length"],
        [None, "Mon-Fri", None, time(10, 20), timedelta(minutes=2)],
        [None, None, date(2027, 3, 28), time(17, 59, 59, 999000), 90.0],
    ]
    assert read(workbook(Notes=[["Ask the traffic desk"]], Breaks=table)) == RESULT


@pytest.mark.parametrize(
    ("heading", "start", "length", "result"),
    [
        ("length", (time(6), "h:mm"), (time(0, 30), "h:mm"), "06:00, 30 s"),
        ("length", (time(18), "h:mm AM/PM"), (time(2), "h:mm"), "18:00, 2 min"),
        ("length", (6.3, "0.00"), (time(0, 0, 30), "mm:ss"), "06:30, 30 s"),
        ("length", 630, (time(0, 2), "h:mm:ss"), "06:30, 2 min"),
        ("Length (hh:mm)", 6, (time(0, 2), "h:mm"), "06:00, 2 min"),
        ("Minutes", "noon", 2.5, "12:00, 2 min 30 s"),
    ],
)
def test_a_cell_means_what_the_spreadsheet_shows(heading, start, length, result):
    content = workbook(Breaks=[["days", "start", heading], ["daily", start, length]])
    assert read(content) == [f"daily at {result}"]


def test_every_faulty_cell_is_reported_under_the_row_that_a_person_sees():
    table = [
        ["Breaks"],
        HEADER,
        ["daily", "=B9", 2.5],
        [],
        ["#REF!", 0.25, (time(0, 2), "h:mm")],
        ["daily", datetime(2027, 3, 28, 6), 30, "stray"],
    ]
    assert str(refusal(workbook(Breaks=table))).splitlines() == [
        "Row 3, length: “2.5” is not a clear number of seconds. Write it like 90 or 1 min 30 s.",
        "Row 3, start: This formula has no value. Open the workbook in a spreadsheet and save it.",
        "Row 5, days: The spreadsheet shows the error #REF! here.",
        "Row 5, length: “00:02” could be seconds or minutes. Write 2 s or 2 min.",
        "Row 5, start: “0.25” could mean 00:25, or 06:00 as a spreadsheet stores it. Write it with a colon.",
        "Row 6, length: This row has more cells than the header has columns.",
        "Row 6, start: “2027-03-28 06:00:00” is not a time. Write it like 06:00, 6:00:30 or 6.30 pm.",
    ]


def test_a_formula_is_read_by_its_saved_value():
    content = workbook(Breaks=[HEADER, ["daily", "6:00", "=2*60"]])
    saved = repacked(
        content, lambda xml: xml.replace(b"<v></v>", b"<v>120</v>").replace(b"<v />", b"<v>120</v>")
    )
    assert read(saved) == ["daily at 06:00, 2 min"]


def test_the_order_of_dates_is_settled_by_another_date_or_by_a_choice():
    table = "date,start,length\n03/04/2027,6:00,30\n"
    question = refusal(table)
    assert (str(question), question.option, list(question.choices)) == (
        "Row 2, date: “03/04/2027” could be 3 April or 4 March.",
        "date_order",
        ["dmy", "mdy"],
    )
    assert read(table, date_order="dmy") == ["2027-04-03 at 06:00, 30 s"]
    assert read(table + "03/28/2027,6:00,30\n")[0] == "2027-03-04 at 06:00, 30 s"
    assert isinstance(refusal(table + "03/28/2027,6:00,30\n28/03/2027,7:00,30\n"), Ambiguous)


def test_one_of_several_sheets_must_be_chosen():
    content = workbook(FM=[HEADER, ["daily", "6:00", 30]], TV=[HEADER, ["daily", "7:00", 45]])
    assert refusal(content).choices == {"FM": "FM", "TV": "TV"}
    assert read(content, sheet="tv") == ["daily at 07:00, 45 s"]
    assert str(refusal(content, sheet="AM")) == "There is no sheet “AM”. The sheets are: FM, TV."


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Café Müller", "cp1252"),
        ("Joe’s – £5", "cp1252"),
        ("Crème brûlée", "cp1252"),
        ("Пекарня Юность", "cp1251"),
    ],
)
def test_a_code_page_is_recognised_where_no_other_makes_sense(text, encoding):
    assert decode(text.encode(encoding), Options()) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Søren, Crème", "cp1252"),
        ("Pekařství Dvořák", "cp1250"),
        ("Żabka Łódź", "cp1250"),
        ("Książka", "iso8859-2"),
        ("Φούρνος", "cp1253"),
        ("Işık Fırını", "cp1254"),
        ("Café Müller", "mac-roman"),
        ("Muñoz García", "mac-roman"),
        ("Bäckerei Müller", "cp850"),
        ("山田パン", "cp932"),
        ("面包店", "gb18030"),
    ],
)
def test_a_code_page_is_read_rightly_or_offered_as_a_choice(text, encoding):
    content = text.encode(encoding)
    try:
        readings = [decode(content, Options())]
    except Ambiguous as question:
        readings = [decode(content, Options(encoding=name)) for name in question.choices]
    assert text in readings


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "The file is empty"),
        (bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls workbook"),
        (workbook(Breaks=[HEADER])[:500], "The workbook is damaged"),
        (workbook(Breaks=[HEADER]).replace(b"workbook.xml", b"contents.xml"), "Save an .ods"),
        (repacked(workbook(B=[HEADER]), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "XML entities"),
        ("Café Müller\n".encode() + b"Cr\xe8me\n", "Row 2: “Cr\ufffdme” is not in UTF-8"),
        ("days,start\ndaily,6:00\n", "No header row names these columns: length"),
        ('days,start,length,note\ndaily,6,30,"a\ndaily,7,30,"b\n', "Row 2 opens a quotation mark"),
        ("days,start,length\ndaily,6:00,1,5 min\n", "Row 2, length: This row has more cells"),
        ("days,start,length,length\ndaily,6:00,30,45\n", "Row 2, length: Two columns give this"),
        (
            "days,Date (UTC),start,length\n",
            "Row 1, Date (UTC): This heading is not recognised, but looks like “date”",
        ),
        (CLEAN + "x," * 201, "Row 4 has more than the limit of 200 columns"),
        (
            repacked(workbook(B=[HEADER]), lambda xml: xml.replace(b"</row>", b"<c/>" * 2**18 + b"</row>")),
            "1 MB",
        ),
        (CLEAN + "x" * 100_001, "limit of 100,000 characters"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_refusal_names_its_cause(content, cause):
    assert cause in str(refusal(content))


def test_rows_and_unpacked_size_are_limited(monkeypatch):
    monkeypatch.setattr(cells, "MOST_ROWS", 2)
    assert str(refusal(CLEAN)) == "The table has more than the limit of 2 rows."
    monkeypatch.setattr(workbooks, "MOST_UNPACKED", 2**20)
    padded = repacked(workbook(Breaks=[HEADER]), lambda xml: xml + b" " * 2**20)
    assert str(refusal(padded)) == "The workbook unpacks to more than the limit of 1 MB or 1,000 parts."
