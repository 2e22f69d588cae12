"""The layouts in which playout systems write their logs."""

from datetime import date, time

import pytest

from scheduler.clock import Clock
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.reading.logs import dates_in_log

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
