"""Changes of time-zone rules, on zone files that these tests write for themselves."""

import csv
import io
import struct
import zoneinfo
from datetime import date, datetime, timedelta
from importlib.resources import files

import pytest

from scheduler import zone_data
from scheduler.clock import HOUR
from scheduler.models import Notice, Schedule, Status, TrailEntry
from scheduler.workflows.operations.zone_changes import follow_zone_rules
from scheduler.workflows.review import approval, editing
from scheduler.workflows.sales.advertisers import save_advertiser
from scheduler.workflows.station.day_inputs import inputs_on
from tests.calendars import events_in
from tests.scheduler.builders import add_breaks, add_channel, air, ask, plan, slots_of

ZONE = "America/Vancouver"
WINTER_DAY, SPRING_NIGHT, AUTUMN_NIGHT = date(2027, 2, 1), date(2027, 3, 13), date(2027, 11, 6)

# Each is the instants at which the clocks change, with the hours east of Greenwich from then on.
LAST_YEAR = [("2025-11-02T09:00Z", -8), ("2026-03-08T10:00Z", -7)]
CHANGING = [*LAST_YEAR, ("2026-11-01T09:00Z", -8), ("2027-03-14T10:00Z", -7), ("2027-11-07T09:00Z", -8)]
STEADY = LAST_YEAR


def zone_file(changes):
    """Version 1 of the format in RFC 8536. The clocks start at -7."""
    offsets = [-7, *(hours for _, hours in changes)]
    return b"".join(
        [
            struct.pack(">4s16x6l", b"TZif", 0, 0, 0, len(changes), len(offsets), 4),
            *(struct.pack(">l", int(datetime.fromisoformat(at).timestamp())) for at, _ in changes),
            bytes(range(1, len(offsets))),
            *(struct.pack(">lBB", hours * HOUR, 0, 0) for hours in offsets),
            b"LOC\0",
        ]
    )


@pytest.fixture
def install(tmp_path):
    """Gives the system some rules, and chooses between them and the package as a new process does."""
    path = zoneinfo.TZPATH

    def start_with(changes, release="# version 2999a", named_in="tzdata.zi"):
        (tmp_path / ZONE).parent.mkdir(exist_ok=True)
        (tmp_path / ZONE).write_bytes(zone_file(changes))
        (tmp_path / named_in).write_text(f"{release}\n")
        zoneinfo.reset_tzpath([tmp_path])
        zone_data.prefer_newest()

    yield start_with
    zoneinfo.reset_tzpath(path)
    zoneinfo.ZoneInfo.clear_cache()


@pytest.fixture
def station(db):
    return add_channel(zone=ZONE)


@pytest.fixture(params=["timing stored", "only the length stored"])
def change_to(request, install):
    """Starts again under other rules. The first release did not store a day's timing."""

    def restart(changes):
        if request.param != "timing stored":
            Schedule.objects.update(timing=None)
        install(changes)
        follow_zone_rules()

    return restart


def book(station, *starts):
    add_breaks(station, *starts, length=30)
    return ask(station, "Bakery", whole_spots=True).advertiser


def fresh(schedule):
    return Schedule.objects.get(pk=schedule.pk)


def times(schedule):
    return [start for _, start, _ in slots_of(fresh(schedule))]


def matches_its_requests(schedule):
    return fresh(schedule).fingerprint == inputs_on(schedule.channel, schedule.date).fingerprint


def feed(client, owner):
    events = events_in(client.get(f"{owner.feed_path}?from=2027-01-01").content)
    return [(e.uid.value, int(e.sequence.value), e.dtstart.value) for e in events]


def exported(fairslot, on):
    rows = csv.DictReader(io.StringIO(fairslot("export", "--channel=fm", f"--date={on}", "--format=csv")))
    return [datetime.fromisoformat(row["start"]) for row in rows]


def notes():
    return list(TrailEntry.objects.filter(text__contains="time-zone rules").values_list("text", flat=True))


@pytest.mark.parametrize(
    ("release", "named_in", "system_wins"),
    [
        ("# version 2999a", "tzdata.zi", True),
        ("2999a", "+VERSION", True),
        ("# version 2001a", "tzdata.zi", False),
        ("# version unknown", "tzdata.zi", False),
    ],
)
def test_the_newer_rules_are_used(install, release, named_in, system_wins):
    install([("2000-01-01T00:00Z", 3)], release, named_in)
    offset = datetime(2020, 1, 1, tzinfo=zoneinfo.ZoneInfo(ZONE)).utcoffset()
    assert offset == timedelta(hours=3 if system_wins else -8)


def test_the_process_starts_with_the_package_among_its_rules():
    assert str(files("tzdata") / "zoneinfo") in zoneinfo.TZPATH


def test_an_approved_day_keeps_its_clock_times_and_its_events(client, fairslot, station, install, change_to):
    install(CHANGING)
    bakery = book(station, "10:20", "11:20")  # each lands on the instant that the other had, or leaves it
    schedule = air(station, WINTER_DAY)
    before = [feed(client, owner) for owner in (bakery, station)]
    change_to(STEADY)

    for owner, events in zip((bakery, station), before, strict=True):
        assert feed(client, owner) == [(uid, 1, start - timedelta(hours=1)) for uid, _, start in events]
    assert exported(fairslot, WINTER_DAY) == [start for _, _, start in feed(client, bakery)]
    assert times(schedule) == ["10:20:00", "11:20:00"]
    assert matches_its_requests(schedule)
    follow_zone_rules()
    [note] = notes()
    assert note.startswith("The time-zone rules for 2027-02-01 have changed.")


@pytest.mark.slow
@pytest.mark.parametrize("on", [SPRING_NIGHT, AUTUMN_NIGHT])
@pytest.mark.parametrize(("old", "new"), [(CHANGING, STEADY), (STEADY, CHANGING)], ids=["cancelled", "added"])
def test_a_day_that_changes_length(client, fairslot, station, install, change_to, on, old, new):
    install(old)
    bakery = book(station, "10:20", "00:20", "03:20", "05:50")
    schedule = air(station, on)
    editing.pin(schedule.slots.last())
    draft = plan(station, on)
    uids = [uid for uid, _, _ in feed(client, bakery)]
    change_to(new)

    assert times(schedule) == times(draft) == ["10:20:00", "00:20:00", "03:20:00", "05:50:00"]
    assert [uid for uid, _, _ in feed(client, bakery)] == uids
    assert exported(fairslot, on) == [start for _, _, start in feed(client, bakery)]
    assert station.pins.get().start == schedule.slots.last().start
    assert matches_its_requests(schedule)
    assert fresh(schedule).problem["breaks"] == plan(station, on).problem["breaks"]
    approval.approve(fresh(draft))


def test_time_that_appears_overtakes_nothing(station, install, change_to):
    install(CHANGING)
    book(station, "02:20", "03:20")
    schedule = air(station, SPRING_NIGHT)
    change_to(STEADY)
    assert times(schedule) == ["03:20:00"]
    assert matches_its_requests(schedule)


@pytest.mark.parametrize(
    ("old", "new", "on", "left"),
    [
        (STEADY, CHANGING, SPRING_NIGHT, ["01:20:00"]),
        (CHANGING, STEADY, AUTUMN_NIGHT, ["01:20:00", "02:20:00"]),
    ],
)
def test_a_slot_whose_time_no_longer_exists_is_reported(
    client, station, install, change_to, old, new, on, left
):
    install(old)
    bakery = book(station, "01:20", "02:20")
    schedule = air(station, on)
    editing.pin(schedule.slots.all()[1])
    change_to(new)

    assert times(schedule) == left
    assert len(feed(client, bakery)) == len(left) == schedule.shares.get().airtime / 30
    assert not station.pins.exists()
    assert not matches_its_requests(schedule)
    assert "Unpinned a slot of Bakery" in notes()[0]
    assert "booked for Bakery no longer exists" in notes()[0]


def test_a_long_slot_keeps_both_its_ends(station, install, change_to):
    install(STEADY)
    ask(station, "Bakery", "daily 01:00 04:00")
    schedule = air(station, SPRING_NIGHT)
    change_to(CHANGING)
    assert slots_of(fresh(schedule)) == [("Bakery", "01:00:00", 2 * HOUR)]


def test_a_change_that_the_zone_has_never_made_is_taken_to_be_at_two(station, install, change_to):
    install([("2027-03-14T09:00Z", -6)])
    book(station, "01:59", "03:00")
    schedule = air(station, SPRING_NIGHT)
    change_to([("2000-01-01T00:00Z", -7)])
    assert times(schedule) == ["01:59:00", "03:00:00"]


def test_a_waiting_notice_moves_with_its_slots(station, install, change_to):
    install(CHANGING)
    bakery = book(station, "03:20")
    schedule = air(station, SPRING_NIGHT)
    spans = schedule.slots.values_list("start", "end")
    Notice.objects.all().delete()
    Notice.objects.create(advertiser=bakery, schedule=schedule, gained=list(spans.all()), lost=[])
    change_to(STEADY)
    assert Notice.objects.get().gained == [list(span) for span in spans.all()]


def test_a_draft_can_still_be_approved(station, install, change_to):
    install(CHANGING)
    book(station, "10:20")
    draft = plan(station, WINTER_DAY)
    change_to(STEADY)
    approval.approve(fresh(draft))
    assert fresh(draft).status == Status.APPROVED


@pytest.mark.parametrize("on", [WINTER_DAY, SPRING_NIGHT])
def test_a_day_that_was_overtaken_stays_so(station, install, change_to, on):
    install(CHANGING)
    book(station, "10:20")
    schedule = air(station, on)
    ask(station, "Cinema")
    change_to(STEADY)
    assert not matches_its_requests(schedule)


def test_a_day_that_has_aired_is_left_alone(client, station, install, change_to, set_now):
    install(CHANGING)
    bakery = book(station, "10:20")
    air(station, WINTER_DAY)
    before = feed(client, bakery)
    set_now("2027-02-02T20:00Z")
    change_to(STEADY)
    bakery.name = "Patisserie"
    save_advertiser(bakery)
    assert (feed(client, bakery), notes()) == (before, [])


def test_the_same_rules_change_nothing(client, station, install, change_to, django_assert_num_queries):
    install(CHANGING)
    bakery = book(station, "01:20", "10:20")
    schedules = [air(station, on) for on in (WINTER_DAY, SPRING_NIGHT, AUTUMN_NIGHT)]
    before = feed(client, bakery)
    change_to(CHANGING)
    assert (feed(client, bakery), notes()) == (before, [])
    assert all(map(matches_its_requests, schedules))
    with django_assert_num_queries(1):
        follow_zone_rules()


def test_a_command_follows_the_rules_before_it_starts(station, install, fairslot):
    install(CHANGING)
    book(station, "10:20")
    air(station, WINTER_DAY)
    install(STEADY)
    fairslot("feeds", "--channel", station.slug)
    assert len(notes()) == 1
