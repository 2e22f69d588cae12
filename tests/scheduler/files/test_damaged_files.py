"""Whatever a table holds, it loads or is refused with a cause."""

import csv
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.workflows.files.loading import LOADERS, load, outline_of
from tests.scheduler.builders import MONDAY
from tests.scheduler.guides import CASES
from tests.sweeps import mostly_slow

TABLES = [
    list(csv.reader(io.StringIO(path.read_text(encoding="utf-8").replace(";", ","))))
    for path in sorted(CASES.glob("*.csv"))
]
ODD = [
    *(
        "",
        "0",
        "-",
        '"',
        "²",
        "٣",
        "24:00",
        "47:59",
        "48:00",
        "0:00-0:00",
        ":60",
        "12m",
        "0.5",
        "1e9",
        "\0",
        "x",
    ),
    *(
        "9999-12-31",
        "2000-01-01",
        "2099-12-31",
        "31/12/2099",
        "99999.5",
        "2027-03-28 01:30",
        "Sun 25:00",
        "48 h",
    ),
    *(
        "2027-03-01T06:00+14:00",
        "Mon 1/3/2027",
        "daily",
        "hour",
        "minute",
        "duration",
        "end date",
        "flight",
        "am/pm",
    ),
]
CELLS = sorted({cell for table in TABLES for row in table for cell in row})


def damaged(chance):
    """A real table, with a few cells, rows and columns changed."""
    rows = [list(row) for row in chance.choice(TABLES)]
    for _ in range(chance.randint(1, 4)):
        row, cell = chance.choice(rows), chance.choice(chance.choice([CELLS, ODD]))
        place = chance.randrange(len(row) or 1)
        match chance.randrange(6):
            case 0:
                rows.insert(chance.randint(0, len(rows)), list(chance.choice(chance.choice(TABLES))))
            case 1:
                rows = [each[:place] + each[place + 1 :] for each in rows]
            case 2:
                other = chance.choice(TABLES)
                place = chance.randrange(len(other[0]))
                rows = [
                    each + other[min(n, len(other) - 1)][place : place + 1] for n, each in enumerate(rows)
                ]
            case _:
                row[place : place + 1] = [cell]
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def outcome(kind, channel, content):
    outline_of(kind, channel, content, options := Options(date=MONDAY))
    try:
        return "loaded", str(load(kind, channel, content, options, dry_run=True))
    except Refused as refusal:
        return "refused", str(refusal)


@pytest.mark.parametrize("kind", mostly_slow(["breaks", "requests", "programmes"], but="breaks"))
def test_a_damaged_table_loads_or_is_refused(channel, kind):
    chance = random.Random(kind)
    outcomes = [outcome(kind, channel, damaged(chance)) for _ in range(400)]
    assert {result for result, _ in outcomes} == {"loaded", "refused"}
    assert all(words.strip() for _, words in outcomes)


@pytest.mark.parametrize("kind", LOADERS)
@settings(max_examples=60)
@given(content=st.binary() | st.text().map(str.encode))
def test_arbitrary_content_is_refused(channel, kind, content):
    result, words = outcome(kind, channel, content)
    assert result == "refused"
    assert words.strip()
