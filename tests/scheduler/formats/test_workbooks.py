"""A workbook's cells are read as the spreadsheet shows them."""

import random
from datetime import date, datetime, time, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.options import Options
from scheduler.formats.tables import workbooks
from tests.scheduler.formats.xlsx import repacked, workbook


def with_merges(rows, ranges):
    """Covered cells keep their values, which openpyxl's own merging would clear."""
    listed = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    end = f"</sheetData><mergeCells>{listed}</mergeCells>".encode()
    return repacked(workbook(Sheet=rows), lambda xml: xml.replace(b"</sheetData>", end))


def read(content):
    return [cells for lines in workbooks.sheets(content, Options()).values() for _, cells in lines]


def merged(picture, *ranges):
    """Rows are parted by slashes, and a dot is an empty cell."""
    rows = [[None if cell == "." else cell for cell in row.split()] for row in picture.split("/")]
    return " / ".join(" ".join(cell or "." for cell in row) for row in read(with_merges(rows, ranges)))


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (20, "0000", "0020"),
        (20, '00":"00', "00:20"),
        (2320, r"0\:00", "23:20"),
        (620, '00"h"00', "06h20"),
        (620, r"00\.00", "06.20"),
        (60, '":"00', ":60"),
        (6.3, "00.00", "06.30"),
        (2, '0" min"', "2 min"),
        (1.5, 'General" min"', "1.5 min"),
        (5, '0" spots"', "5"),
        (1200, '"£"#,##0', "1200"),
        (2.5, "0", "2.5"),
        (0.125, "0.00", "0.125"),
        (date(2027, 3, 1), "dddd", "Monday"),
        (date(2027, 3, 1), "[$-407]ddd;@", "Monday"),
        (2, "dddd", "Monday"),
        (date(2027, 3, 1), "dddd d mmmm", "2027-03-01"),
        (datetime(2027, 3, 1, 6), "dd/mm/yyyy", "2027-03-01"),
        (datetime(2027, 3, 1, 6), "dd/mm/yyyy hh:mm", "2027-03-01 06:00:00"),
        (time(5), "h:mm", "5:00:00"),
        (time(5), "hh:mm", "05:00:00"),
        (time(5), "h:mm AM/PM", "05:00:00"),
        (timedelta(hours=25), "[h]:mm", "25:00:00"),
        (25 / 24, "h:mm", "25:00:00"),
    ],
)
def test_a_number_format_is_followed(value, number_format, text):
    assert read(workbook(Sheet=[[(value, number_format)]])) == [[text]]


def test_a_date_that_shows_only_its_time_is_a_time():
    [[cell]] = read(workbook(Sheet=[[(datetime(2027, 3, 1, 6, 20), "hh:mm")]]))
    assert spelling.read_start(cell) == time(6, 20)


def test_time_cells_are_asked_about_if_they_look_like_a_twelve_hour_clock():
    formats = ["h:mm", "hh:mm", "h:mm AM/PM"]
    unclear, *clear = read(workbook(Sheet=[[(time(9), shown), (time(5), shown)] for shown in formats]))
    with pytest.raises(ValueError, match="give the cell the format hh:mm"):
        spelling.check_span(*unclear)
    assert [spelling.check_span(*span) for span in clear] == [None, None]


def test_a_merged_value_is_repeated_down_and_across():
    grid = "Time Mon Tue Sat / 6 News . Jazz / 7 . . Folk / 8 Talk . ."
    assert merged(grid, "B2:C3", "B4:D4") == (
        "Time Mon Tue Sat / 6 News News Jazz / 7 News News Folk / 8 Talk Talk Talk"
    )


@pytest.mark.parametrize(
    ("picture", "ranges", "result"),
    [
        ("Title . . / . . . / a b c", ["A1:C2"], "Title / a b c"),
        ("a b c / Morning . . / 1 2 3", ["A2:C2"], "a b c / Morning / 1 2 3"),
        ("a . b / 1 . 2 . .", ["A1:B1", "A2:B2", "C2:E2"], "a . b / 1 . 2"),
        ("a b / . . / 1 2 / . .", ["A1:A2", "B1:B2", "A3:A4", "B3:B4"], "a b / 1 2"),
    ],
    ids=["title", "subtitle", "wide cells", "tall rows"],
)
def test_merges_that_are_only_layout_add_nothing(picture, ranges, result):
    assert merged(picture, *ranges) == result


def test_a_value_hidden_under_a_merge_is_not_read():
    assert merged("a b / 1 2 / hidden 3", "A2:A3") == "a b / 1 2 / 1 3"


def test_merges_are_limited(monkeypatch):
    assert merged("a b / 1 2 / 3", "B2:XFD1048576") == "a b / 1 2 / 3 2"
    monkeypatch.setattr(workbooks, "MOST_MERGES", 1)
    with pytest.raises(Refused, match="too many merged cells"):
        merged("a b / 1 2", "A2:A3", "B2:B3")


def damaged(data, chance):
    at = chance.randrange(len(data))
    filler = chance.choice([b"", b"9", b"-", b"ZZZ", b"<", b'"', b"1e999", chance.randbytes(3)])
    return data[:at] + filler + data[at + chance.choice([0, 1, 1, 20]) :]


def test_a_damaged_workbook_is_read_or_refused():
    rows = [["a", "b", "c"], [date(2027, 3, 1), time(6), (20, "0000")], [None, "=1+1", (2, "dddd")]]
    content, chance, outcomes = with_merges(rows, ["A2:A3"]), random.Random(1), set()
    for _ in range(200):
        part = chance.choice(["", "sheet1", "sheet1", "styles", "workbook.xml"])
        broken = repacked(content, lambda xml: damaged(xml, chance), part)
        try:
            outcomes.add(type(read(broken if part else damaged(content, chance))))
        except Refused:
            outcomes.add(Refused)
    assert outcomes == {list, Refused}
