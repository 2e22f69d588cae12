from datetime import UTC, datetime

import pytest
import recurring_ical_events
from hypothesis import given
from hypothesis import strategies as st
from icalendar import Calendar

from scheduler.errors import Refused
from scheduler.formats.reading.programmes import calendars, guide, recurrence
from tests.scheduler.guides import (
    CASES,
    NEW_YORK,
    PARIS,
    calendar,
    damaged,
    listed,
    loads_or_is_refused,
    read,
)

HOUR = "DTSTART;TZID=Europe/Paris:20270320T100000 DTEND;TZID=Europe/Paris:20270320T110000"
SATURDAYS = f"{HOUR} RRULE:FREQ=WEEKLY;COUNT=3"
SECOND = "RECURRENCE-ID:20270327T090000Z"
FIRST, MIDDLE, LAST = (f"Sat 2027-{day} 10:00 to 11:00 Jazz" for day in ("03-20", "03-27", "04-03"))


def own_zone(offset, rule=""):
    return (
        "BEGIN:VTIMEZONE TZID:Studio BEGIN:STANDARD DTSTART:16010101T030000 "
        f"TZOFFSETFROM:{offset} TZOFFSETTO:{offset} {rule} END:STANDARD END:VTIMEZONE"
    )


@pytest.mark.filterwarnings("ignore:.*globally unique TZID")
@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([SATURDAYS], [FIRST, MIDDLE, LAST]),
        ([f"{HOUR} RRULE:FREQ=WEEKLY;UNTIL=20270327"], [FIRST, MIDDLE]),
        ([f"{HOUR} RRULE:FREQ=WEEKLY;UNTIL=20270327T090000Z"], [FIRST, MIDDLE]),
        ([f"{HOUR} RRULE:FREQ=WEEKLY;UNTIL=20270327T085959Z"], [FIRST]),
        ([f"{HOUR} RRULE:FREQ=WEEKLY;UNTIL=20270319"], []),
        ([f"{SATURDAYS} EXDATE;TZID=Europe/London:20270327T090000,20270403T090000"], [FIRST]),
        ([f"{SATURDAYS} EXDATE;VALUE=DATE:20270327"], [FIRST, LAST]),
        ([f"{HOUR} RDATE:20270403T080000Z RDATE;VALUE=PERIOD:20270327T090000Z/PT1H"], [FIRST, MIDDLE, LAST]),
        ([SATURDAYS, f"{SECOND} STATUS:CANCELLED"], [FIRST, LAST]),
        ([f"{SATURDAYS} STATUS:CANCELLED"], []),
        ([SATURDAYS, f"{HOUR} SEQUENCE:1"], [FIRST]),
        (
            [f"{SECOND} DTSTART:20270326T200000 DURATION:PT2H SUMMARY:Gala", SATURDAYS],
            [FIRST, "Fri 2027-03-26 20:00 to 22:00 Gala", LAST],
        ),
        (
            [
                SATURDAYS,
                "RECURRENCE-ID;RANGE=THISANDFUTURE:20270327T090000Z DTSTART:20270327T120000 DURATION:PT1H",
            ],
            [FIRST, "Sat 2027-03-27 12:00 to 13:00 Jazz", "Sat 2027-04-03 12:00 to 13:00 Jazz"],
        ),
        (["DTSTART;VALUE=DATE:20270328"], ["Sun 2027-03-28 00:00 to Mon 2027-03-29 00:00 Jazz"]),
        (["DTSTART:20270320T100000 DTEND:20270320T110000"], [FIRST]),
        (["DTSTART;TZID=/example.org/1/America/New_York:20270320T050000 DTEND:20270320T100000Z"], [FIRST]),
        (
            ["DTSTART:20270328T020000 DTEND:20270328T040000 RRULE:FREQ=DAILY;COUNT=2"],
            ["Sun 2027-03-28 03:00 to 04:00 Jazz", "Mon 2027-03-29 02:00 to 04:00 Jazz"],
        ),
        (
            ["DTSTART:20270327T021500 DURATION:PT30M RRULE:FREQ=DAILY;COUNT=2"],
            ["Sat 2027-03-27 02:15 to 02:45 Jazz"],
        ),
    ],
)
def test_occurrences(events, expected):
    assert listed(calendar(*events)) == expected


@pytest.mark.parametrize(
    "rule",
    [
        "FREQ=WEEKLY;INTERVAL=9;BYDAY=SA,SU;WKST=SU",
        "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1",
        "FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29",
        "FREQ=YEARLY;BYWEEKNO=1,53;BYDAY=MO",
        "FREQ=MINUTELY;INTERVAL=30;BYHOUR=10;COUNT=9",
    ],
)
def test_an_independent_reader_finds_the_same_repeats(rule):
    text = calendar(f"{HOUR} RRULE:{rule}")
    events = recurring_ical_events.of(Calendar.from_ical(text)).between("20270101", "20281231")
    assert sorted(read(text).airings) == sorted((e.start, e.end, "Jazz") for e in events)


def test_endless_repeats_stop_at_the_horizon_and_say_so():
    found = read(calendar(f"{HOUR} RRULE:FREQ=DAILY"))
    assert max(found.airings).starts_at == datetime(2028, 12, 30, 9, tzinfo=UTC)
    assert found.warnings == ["Programmes that repeat without end are loaded up to 2028-12-30."]


def test_a_windows_zone_name():
    text = calendar("DTSTART;TZID=Studio:20270320T090000 DURATION:PT1H")
    assert listed(text.replace("Studio", '"GMT Standard Time"')) == [FIRST]


def test_a_zone_that_one_file_defines_means_nothing_in_the_next():
    event = "DTSTART;TZID=Studio:20270320T120000 DURATION:PT1H"
    assert listed(calendar(event, zone=own_zone("+0300", "RRULE:FREQ=YEARLY;BYMONTH=1"))) == [FIRST]
    assert listed(calendar(event, zone=own_zone("+0100"))) == ["Sat 2027-03-20 12:00 to 13:00 Jazz"]
    with pytest.raises(Refused, match="The time zone “Studio” is unknown"):
        read(calendar(event))
    with pytest.raises(Refused, match="does not start once a year"):
        read(calendar(event, zone=own_zone("+0100", "RRULE:FREQ=SECONDLY")))


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (f"{HOUR} RRULE:FREQ=SECONDLY", "It repeats more often than the limit of every 10 minutes."),
        (f"{HOUR} RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "Its rule for repeating never matches a date."),
        (f"{HOUR} RRULE:FREQ=WEEKLY;BYDAY=SA;BYSETPOS=2", "Its rule for repeating never matches a date."),
        (f"{HOUR} RRULE:FREQ=DAILY;INTERVAL=0", "Its rule for repeating needs a FREQ, and an INTERVAL"),
        (f"{HOUR} RRULE:FREQ=OFTEN", "Its RRULE cannot be read."),
        (f"{SATURDAYS} EXDATE;TZID=Atlantis:20270327T100000", "The time zone “Atlantis” is unknown"),
        ("DTSTART:soon", "Its DTSTART cannot be read."),
        ("DTSTART:99991231T230000Z", "9999-12-31 is not between the years 1970 and 2199."),
        ("DTSTART:20270320T100000 DTEND:20270320T090000", "It ends before it starts."),
        ("DURATION:PT1H", "It has no start."),
    ],
)
def test_a_faulty_event_is_named_with_its_cause(event, cause):
    with pytest.raises(Refused) as refusal:
        read(calendar(event))
    assert str(refusal.value).startswith(f"Event “Jazz”: {cause}")


@pytest.mark.parametrize(
    ("module", "limit"),
    [(guide, "MOST_PROGRAMMES"), (recurrence, "MOST_DAYS_SEARCHED"), (calendars, "MOST_EVENTS")],
)
def test_limits(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(Refused, match="more than the limit of 1 "):
        read(calendar(SATURDAYS, f"{SECOND} STATUS:CANCELLED"))


def test_a_calendar_cut_short_is_refused():
    with pytest.raises(Refused, match="cut short"):
        read(calendar(HOUR)[:-15])


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: f"\n{text}".replace("\r\n", "\r").encode("utf-8-sig"),
        lambda text: text.replace("\r\n", "  \n").encode(),
        lambda text: text.encode().replace(b"\xc3", b"\xc3\r\n "),
    ],
)
def test_however_it_was_saved(save):
    assert listed(save(calendar(f"{HOUR} SUMMARY:Café"))) == ["Sat 2027-03-20 10:00 to 11:00 Café"]


@pytest.mark.parametrize("clock", [PARIS, NEW_YORK])
@pytest.mark.parametrize(
    "ending",
    [
        *(";UNTIL=20270301T000000Z", ";UNTIL=20270307T235959Z", ";COUNT=2 EXDATE:20270308T000000Z"),
        *(";COUNT=2 EXDATE:20270307T230000Z", ";COUNT=2 EXDATE;TZID=Asia/Tokyo:20270308T000000"),
    ],
)
def test_a_time_names_a_day_of_an_all_day_event(clock, ending):
    text = calendar(f"DTSTART;VALUE=DATE:20270301 RRULE:FREQ=WEEKLY{ending}")
    assert listed(text, clock) == ["Mon 2027-03-01 00:00 to Tue 2027-03-02 00:00 Jazz"]


def test_a_change_to_a_repeat_that_was_later_cut_off_does_not_load():
    moved, shortened = f"{SECOND} DTSTART:20270403T100000 DURATION:PT1H", f"{HOUR} RRULE:FREQ=WEEKLY;COUNT=1"
    assert listed(calendar(f"{shortened} SEQUENCE:1", moved)) == [FIRST]
    assert listed(calendar(shortened, moved)) == [FIRST, LAST]
    assert "It loads as an extra" in read(calendar(shortened, moved)).warnings[0]


def test_a_place_keeps_its_real_clock_whatever_the_file_defines():
    text = calendar(HOUR, zone=own_zone("+0500").replace("Studio", "Europe/Paris"))
    assert listed(text) == [FIRST]
    assert "differs from that zone's real clock" in read(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (calendar(f"{HOUR} DESCRIPTION:Guests").replace("Guests", "Guests\nEnd: 9pm"), "“End: 9pm”"),
        (calendar(f"{HOUR} BEGIN:VALARM TRIGGER:soon oops END:VALARM"), "“oops”"),
        (calendar(f"{HOUR} BEGIN:VALARM DURATION:PT5M"), "“BEGIN:VALARM” has no END"),
        (calendar(HOUR, zone="BEGIN:VTODO DUE:never END:VTODO"), "to-do items are ignored: 1"),
        (calendar(HOUR, zone=own_zone("east", "oops")), "“oops”"),
        (calendar(HOUR) + "<!-- cached -->", "“<!-- cached -->”"),
        (calendar(f"{HOUR} SUMMARY:Folk", f"{HOUR} SEQUENCE:1"), "older version of event “Folk”"),
        (calendar(HOUR, HOUR), "more than once: “Jazz” on 2027-03-20 10:00"),
        (calendar(f"{HOUR} RRULE:FREQ=YEARLY;INTERVAL=5;COUNT=2"), "“Jazz” are loaded only up to"),
    ],
)
def test_what_is_passed_over_is_named(text, warning):
    assert listed(text) == [FIRST]
    assert warning in read(text).warnings[0]


def test_empty_properties_and_trailing_separators_mean_nothing():
    text = calendar(f"{SATURDAYS}; EXDATE: RDATE: DURATION: RECURRENCE-ID: EXDATE:20270327T090000Z,")
    assert listed(text) == [FIRST, LAST]


@pytest.mark.parametrize(
    "flaw",
    [
        *("RRULE:FREQ=OFTEN", "RRULE:FREQ=WEEKLY; BYDAY=MO", "RRULE;FREQ=WEEKLY", "EXRULE:FREQ=DAILY"),
        *("RRULE:FREQ=DAILY RDATE;TZID=Atlantis:20270327T100000", "BEGIN:VALARM RRULE:FREQ=DAILY"),
    ],
)
def test_a_faulty_event_is_left_out_and_does_not_widen_what_the_file_replaces(flaw):
    found, alone = read(calendar(f"UID:folk SUMMARY:Folk {HOUR} {flaw}", HOUR)), read(calendar(HOUR))
    assert (found.airings, found.span) == (alone.airings, alone.span)
    assert found.warnings[0].startswith("Event “Folk” is left out.")
    assert "this file removes its airings" in found.warnings[1]


@pytest.mark.parametrize("line", ["BEGIN:VEVENT\r\n", "END:VEVENT\r\n"])
def test_an_event_that_lacks_its_first_or_last_line_does_not_spoil_the_next(line):
    text = calendar(f"UID:folk SUMMARY:Folk {HOUR}", HOUR).replace(line, "", 1)
    assert listed(text) == [FIRST]
    assert read(text).warnings[0].startswith(f"Event “Folk” is left out. It has no {line.strip()}")


def test_a_faulty_change_costs_only_its_occurrence():
    text = calendar(SATURDAYS, f"{SECOND} DTSTART:soon")
    assert listed(text) == [FIRST, LAST]
    assert read(text).warnings[0].startswith("The changed occurrence 20270327T090000Z of “Jazz” is left out.")


@given(
    st.text(), st.sampled_from(["@", "DTEND:@", "RRULE:FREQ=@", "EXDATE;TZID=@:20270327T100000", "BEGIN:@"])
)
@pytest.mark.slow
def test_any_text_loads_or_is_refused(text, line):
    assert loads_or_is_refused(calendar(f"{line} {SATURDAYS}").replace("@", text).encode())


@pytest.mark.parametrize("path", sorted(CASES.glob("*.ics")), ids=lambda path: path.name)
def test_a_damaged_calendar_loads_or_is_refused(path):
    for content in damaged(path.read_bytes(), 100):
        assert loads_or_is_refused(content), content


def test_a_zone_whose_season_starts_at_the_end_of_time():
    zone = own_zone("+0100", "RRULE:FREQ=YEARLY").replace("16010101", "99991231")
    assert listed(calendar(HOUR, "UID:folk DTSTART;TZID=Studio:20270320T120000", zone=zone)) == [FIRST]
