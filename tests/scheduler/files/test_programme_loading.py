import pytest

from scheduler.errors import Refused
from scheduler.models import Programme
from scheduler.workflows.files import loading
from scheduler.workflows.saving.batches import Summary
from tests.scheduler.builders import add_channel
from tests.scheduler.guides import calendar, programme, xmltv

WEEK = "daily,06:00,09:00,Breakfast\nSat,20:00,03:00,Jazz"
SERIES = "DTSTART:20270719T100000 DURATION:PT1H RRULE:FREQ=DAILY;COUNT=3"


@pytest.fixture
def load(channel):
    return lambda text, into=channel: loading.load("programmes", into, text.encode())


def titles(channel):
    return sorted(channel.programmes.values_list("title", flat=True))


@pytest.mark.parametrize(
    ("text", "count"),
    [(WEEK, 2), (calendar(SERIES), 3), (xmltv(programme("News", "202005060800 Z", "202005060900 Z")), 1)],
)
def test_a_second_load_changes_nothing(load, text, count):
    assert len(load(text).added) == count
    before = list(Programme.objects.values())
    assert load(text) == Summary(unchanged=count)
    assert list(Programme.objects.values()) == before


def test_a_weekly_table_replaces_only_its_channels_weekly_programmes(load, channel):
    load(WEEK, other := add_channel("am"))
    load(WEEK)
    load("2027-07-19,10:00,11:00,Gala")
    assert load("daily,07:00,09:00,Breakfast\nSun,22:00,24:00,Quiz") == Summary(
        added=["Quiz, Sun 22:00 to 24:00"],
        changed=["Breakfast, daily 07:00 to 09:00 (was daily 06:00 to 09:00)"],
        removed=["Jazz, Sat 20:00 to 03:00"],
    )
    assert (titles(channel), titles(other)) == (["Breakfast", "Gala", "Quiz"], ["Breakfast", "Jazz"])


def test_occurrences_moved_or_cancelled_at_the_edges_do_not_linger(load, channel):
    load(calendar(SERIES))
    moved = "RECURRENCE-ID:20270719T100000 DTSTART:20270720T150000 DURATION:PT1H"
    assert load(calendar(f"{SERIES} EXDATE:20270721T100000", moved)) == Summary(
        added=["Jazz, Tue 2027-07-20 15:00 to 16:00"],
        removed=["Jazz, Mon 2027-07-19 10:00 to 11:00", "Jazz, Wed 2027-07-21 10:00 to 11:00"],
        unchanged=1,
    )
    assert titles(channel) == ["Jazz", "Jazz"]


def test_a_guides_only_programme_can_move_within_its_day(load):
    load("2027-07-19,10:00,11:00,Jazz")
    assert load("2027-07-19,14:00,15:00,Jazz") == Summary(
        changed=["Jazz, Mon 2027-07-19 14:00 to 15:00 (was Mon 2027-07-19 10:00 to 11:00)"]
    )


def test_guides_that_follow_one_another_all_stay(load, channel):
    load(WEEK)
    load("2027-07-19,06:00,03:00,Music\n2027-07-20,03:00,06:00,News")
    load("2027-07-20,06:00,07:00,News")
    assert titles(channel) == ["Breakfast", "Jazz", "Music", "News", "News"]


def test_a_faulty_file_changes_nothing(load, channel):
    load(WEEK)
    with pytest.raises(Refused, match="Row 2, end"):
        load("daily,07:00,09:00,Quiz\nSun,22:00,late,Film")
    assert titles(channel) == ["Breakfast", "Jazz"]
