"""Files as stations keep them. Each has one right outcome."""

from datetime import date, timedelta

import pytest

from scheduler.errors import Refused
from scheduler.workflows.files.loading import load
from tests.scheduler.builders import add_channel, upload
from tests.scheduler.guides import CASES, case
from tests.scheduler.pages import soup, words

ZONES = dict.fromkeys(["s7-no-offset.xml", "s8-est-defined.ics", "r6-zone-name.xml"], "America/New_York")
ZONES["s9-all-day-move.ics"] = "Europe/Berlin"


def order(who, windows, length="30 s", until=31):
    return f"{who} (new advertiser), 2027-03-01 to 2027-03-{until}: {windows}; slots of {length}"


MORNINGS, NEWS = "Mon-Fri 06:00–10:00", "Evening News, Thu 2027-07-01 18:00 to 19:00"
FOLK, FLIGHT = "Folk Club, Tue 2027-03-02 19:00 to 20:00", order("Corner Bakery", MORNINGS, until=28)
TWO_WINDOWS = order("Corner Bakery", f"{MORNINGS}, Sat 08:00–12:00")
SATURDAYS = [date(2027, 4, 3) + timedelta(weeks=week) for week in range(26)]
LOADED = {
    "programmes": {
        "s1-season.csv": [f"Cricket Hour, Sat {on} 14:00 to 15:00" for on in SATURDAYS],
        "s3-weeks-column.csv": ["Blues Room, Tue 19:00 to 20:00", "Folk Club, Tue 19:00 to 20:00"],
        "s4-merged-date.xlsx": [
            "Breakfast, Mon 2027-03-01 06:00 to 09:00",
            "Phone-in, Mon 2027-03-01 09:00 to 12:00",
        ],
        "s5-weekday-format.xlsx": ["Breakfast, Mon 06:00 to 09:00"],
        "s6-listing-day.csv": [
            "Night Film, Mon 2027-03-01 00:00 to 02:00",
            "Evening, Mon 2027-03-01 20:00 to 23:00",
            "Late News, Mon 2027-03-01 23:00 to Tue 2027-03-02 00:00",
        ],
        "s7-no-offset.xml": [NEWS],
        "s8-est-defined.ics": [f"Folk Club, Wed 2027-03-{day} 09:00 to 10:00" for day in (10, 17)],
        "s9-deleted-move.ics": [FOLK, "Folk Club, Tue 2027-03-16 19:00 to 20:00"],
        "s9-all-day-move.ics": [
            "Fund Drive, Mon 2027-03-01 00:00 to Tue 2027-03-02 00:00",
            "Fund Drive, Tue 2027-03-09 00:00 to Wed 2027-03-10 00:00",
        ],
        "s9-rdate-after-range.ics": [
            FOLK,
            *(
                f"Folk Late, {on} 21:00 to 22:00"
                for on in ("Tue 2027-03-09", "Fri 2027-03-12", "Tue 2027-03-16")
            ),
        ],
        "s10-same-time.csv": ["Headlines, Mon-Fri 09:00 to 09:00"],
        "r2-week-grid.csv": [
            *("Breakfast, Mon-Fri 06:00 to 09:00", "Phone-in, Mon-Fri 09:00 to 12:00"),
            *("Kids, Sat 06:00 to 09:00", "Sport, Sat 09:00 to 12:00"),
            *("Hymns, Sun 06:00 to 09:00", "Folk, Sun 09:00 to 12:00", "Music, daily 12:00 to 06:00"),
        ],
        "r2-starts-only.csv": [
            "Breakfast, Mon 2027-03-01 06:00 to 09:00",
            "Phone-in, Mon 2027-03-01 09:00 to 12:00",
        ],
        "r2-time-range.csv": ["Breakfast, Mon-Fri 06:00 to 10:00"],
        "r3-past-24.xlsx": [
            "Late Film, Mon 2027-03-01 23:30 to Tue 2027-03-02 01:00",
            "Night News, Tue 2027-03-02 01:00 to 01:30",
        ],
        "r12-day-zero.csv": [
            "Late film, Sat 2027-03-20 22:00 to Sun 2027-03-21 00:30",
            "Night talk, Sun 2027-03-21 00:30 to 01:45",
        ],
        "r6-wrapped-note.ics": [FOLK],
        "r6-empty-rule.ics": [FOLK],
        "r6-one-backwards.xml": [NEWS],
        "r6-ampersand.xml": [NEWS],
        "r6-zone-name.xml": ["Evening News, Fri 2027-01-15 18:00 to 19:00"],
        "m1-guide.xml.gz": [NEWS],
        "m1-calendar-export.zip": [FOLK],
        "m1-namespace.xml": [NEWS],
    },
    "breaks": {
        "s3-ampm-column.csv": ["Mon-Fri at 08:20, 2 min", "Mon-Fri at 17:20, 2 min"],
        "s3-hour-column.csv": [f"Mon-Fri at 0{hour}:20, 2 min" for hour in (6, 7, 8)],
        "s4-merged-date-breaks.xlsx": ["2027-03-01 at 06:20, 2 min", "2027-03-01 at 09:20, 2 min"],
        "s5-hhmm.xlsx": [f"daily at {hour}:20, 2 min" for hour in ("23", "00", "01")],
        "s10-short-breaks.csv": ["Mon-Fri at 08:20, 2 s", "Mon-Fri at 08:50, 3 s"],
        "s10-dotted-range.csv": ["Mon-Fri at 08:20, 2 min"],
        "r2-start-and-end.csv": ["Mon-Fri at 08:20, 2 min"],
        "r3-past-24.csv": ["Fri at 23:50, 2 min", "Sat at 01:20, 2 min"],
        "r5-german-days.csv": ["Mon-Fri at 08:20, 2 min", "Sat Sun at 10:20, 2 min"],
        "m2-hourly-clock.csv": [f"Mon-Fri at {h:02}:{m}, 2 min" for m in (20, 50) for h in range(24)],
    },
    "requests": {
        "s3-status-column.csv": [order("Corner Bakery", MORNINGS, "30 s; 2 spots a day")],
        "r7-unequal-lines.csv": [
            order("Town Fair", MORNINGS, "30 s; 10 spots a week, promised", 14),
            order("Town Fair (line 2)", "Mon-Fri 15:00–19:00", "30 s; 5 spots a week, promised", 14),
        ],
        "r8-day-counts.csv": [order("Town Fair", "Sat 07:00–09:00", "30 s; 3 spots a day, promised", 14)],
        "r8-week-off.csv": [order("Town Fair", MORNINGS, "30 s; 5 spots a week, promised", "07")],
        "r8-xm.csv": [order("Town Fair", "Tue 00:35–01:05", "30 s; 1 spot a week, promised", 14)],
        "s10-ditto.csv": [TWO_WINDOWS],
        "s12-short-times.csv": [
            order("Town Fair", "Mon-Fri 17:30–18:00", "30 s; 5 spots a week, promised", 14)
        ],
        "r1-sixty.csv": [order("Corner Bakery", MORNINGS), order("Hill Garage", MORNINGS, "1 min")],
        "r1-us-order.csv": [
            order("Corner Bakery", "Mon Wed Fri 10:00–12:00"),
            order("Hill Garage", "Mon-Fri 19:00–24:00"),
        ],
        "r2-time-range-order.csv": [FLIGHT],
        "r4-merged-down.xlsx": [TWO_WINDOWS],
        "r5-two-lengths.csv": [
            order("Corner Bakery", MORNINGS),
            order("Corner Bakery (line 2)", "Sat 08:00–12:00", "15 s"),
        ],
        "r5-order-headings.csv": [FLIGHT],
        "r5-flight-headings.csv": [FLIGHT],
    },
}
WARNED = {
    "s3-weeks-column.csv": ["ignored: “Weeks”", "at the same time as row 3"],
    "s3-status-column.csv": ["“Status” (Active)", "Row 3 says “Cancelled” under “Status”, and is left out"],
    "s6-listing-day.csv": ["If it airs after midnight, give it the next date"],
    "s7-no-offset.xml": ["read as UTC", "--guide-clock channel"],
    "s9-deleted-move.ics": ["changed and then deleted"],
    "s10-same-time.csv": ["24 hours"],
    "s10-short-breaks.csv": ["If minutes are meant, write 2 min"],
    "r2-week-grid.csv": ["18 h later"],
    "r2-starts-only.csv": ["“News” is left out"],
    "r6-wrapped-note.ics": ["“and requests after”"],
    "r6-one-backwards.xml": ["“Late Film” at “20270701230000 +0100” is left out"],
    "r6-ampersand.xml": ["bare &", "w=1&h=2"],
}
REFUSED = {
    "s1-starts-on.csv": ("programmes", "Row 2, days: 2027-03-01 is a Monday"),
    "s2-twelve-hour.csv": ("programmes", "From 12:00 to 1:00 is unclear"),
    "s2-ten-to-two.csv": ("programmes", "From 10 to 2 is unclear"),
    "s2-windows.csv": (
        "requests",
        "3 to 7p is unclear.*\n.*9:00 to 5:00 is unclear.*\n.*10am to 3 is unclear",
    ),
    "s11-order-lines.csv": ("requests", "Is each row a line with that number, or do the rows share it"),
    "s3-channels.csv": ("programmes", "several channels"),
    "r5-fractions.xlsx": ("requests", "“0.25” could mean 00:25, or 06:00"),
    "m2-day-number.csv": ("programmes", "“1st Tue” is not a set of days.*\n.*“2” is not a set of days"),
}


def load_case(kind, name):
    channel = add_channel(zone=ZONES.get(name, "Europe/London"))
    return load(kind, channel, case(name))


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in LOADED for name in LOADED[kind]])
def test_it_loads_and_says_what_is_doubtful(db, kind, name):
    changes = load_case(kind, name)
    assert changes.added == LOADED[kind][name]
    assert bool(changes.warnings) == (name in WARNED)
    assert [said for said in WARNED.get(name, []) if said not in " ".join(changes.warnings)] == []


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_its_cause(db, name):
    kind, cause = REFUSED[name]
    with pytest.raises(Refused, match=cause):
        load_case(kind, name)


def test_every_file_has_an_outcome():
    assert {path.name for path in CASES.iterdir()} == set(REFUSED).union(*LOADED.values())


def test_the_preview_offers_the_channels_clock(operator):
    add_channel(zone="America/New_York")
    preview = upload(operator, "programmes", case("s7-no-offset.xml"))
    page = soup(operator.get(preview))
    assert not page.select(".mapping")
    link = page.find("a", string="Read them on the channel's clock")
    assert "22:00 to 23:00" in words(operator.get(preview + link["href"]))
