"""What loading breaks and requests stores and says, and that an export loads back."""

from datetime import date, time, timedelta

import pytest
from django.db import transaction
from hypothesis import example, given, settings
from hypothesis import strategies as st

from scheduler.errors import Refused
from scheduler.formats import spelling
from scheduler.formats.writing.spreadsheets import write_breaks, write_requests
from scheduler.models import Advertiser, Break, Order, Request, Window
from scheduler.workflows.files.loading import load

HEADER = "advertiser,first_day,last_day,days,from,to,min_length,programme,weight\n"
YEAR = "2027-01-01,2027-12-31"


def load_requests(channel, *rows):
    return load("requests", channel, (HEADER + "\n".join(rows)).encode())


def test_changes_to_breaks_read_well(channel):
    load("breaks", channel, b"days,start,length\nweekdays,10:20,90")
    changes = load("breaks", channel, b"days,start,length\nweekdays,10:20,120\nSat,6am,00:30:00")
    assert (changes.added, changes.changed, changes.warnings) == (
        ["Sat at 06:00, 30 min"],
        ["Mon-Fri at 10:20, 2 min (was 1 min 30 s)"],
        [f"Sat at 06:00, 30 min: {spelling.LONG_LENGTH}"],
    )


def test_changes_to_requests_read_well_and_are_stored(channel):
    assert load_requests(channel, f"Joe's Café,{YEAR},daily,6,9,30,,").added == [
        "Joe's Café (new advertiser), 2027-01-01 to 2027-12-31: daily 06:00–09:00; slots of 30 s"
    ]
    before = Request.objects.get().pk, Advertiser.objects.get().feed_token
    assert load_requests(channel, f"JOE’S\xa0 Cafe\u0301,{YEAR},Sat,7,24:00,45,,2").changed == [
        "Joe's Café, 2027-01-01 to 2027-12-31: "
        "shares 2 (was 1); slot length 45 s (was 30 s); now Sat 07:00–24:00"
    ]
    stored = Window.objects.values_list(
        "request",
        "request__advertiser__feed_token",
        "request__advertiser__weight",
        "request__min_length",
        "start",
    )
    assert list(stored) == [(*before, 2, 45, time(7))]


def test_a_window_can_follow_a_programme(channel):
    channel.programmes.create(title="Morning Show", days=1, start=time(6), end=time(9))
    changes = load_requests(channel, f"Bakery,{YEAR},Mon,,,30,morning show", f"Bakery,{YEAR},Mon,6,9,30,Newz")
    assert list(Window.objects.values_list("programme", "start", "end")) == [
        ("morning show", time(), time()),
        ("Newz", time(), time()),
    ]
    assert changes.warnings == [
        "Row 3, from: "
        "The times in this row are ignored, because it asks for the programme “Newz”, whenever that airs.",
        "Row 3, programme: "
        "FM has no programme “Newz”, so this row gets no airtime until that programme is in the guide.",
    ]


def test_a_request_has_at_most_100_windows(channel):
    rows = [f"Bakery,{YEAR},daily,{6 + n // 60}:{n % 60:02},22:00,30" for n in range(101)]
    with pytest.raises(Refused, match=r"^Row 102, from: A request can have at most 100 rows of times\.$"):
        load_requests(channel, *rows)


def test_a_name_that_fits_two_advertisers_is_refused(channel):
    Advertiser.objects.bulk_create([Advertiser(name="Car Wash"), Advertiser(name="Car  Wash")])
    with pytest.raises(Refused, match="Rename one of them"):
        load_requests(channel, f"car wash,{YEAR},daily,6,9,30")


def test_namesakes_with_different_lengths_get_no_campaigns(channel):
    Advertiser.objects.bulk_create([Advertiser(name="Car Wash"), Advertiser(name="Car  Wash")])
    load_requests(channel, f"Car Wash,{YEAR},daily,6,9,30")
    load_requests(channel, f"Car  Wash,{YEAR},daily,6,9,15")
    assert str(load("requests", channel, write_requests(channel))) == "0 added, 0 changed, 2 unchanged"


def test_each_length_becomes_a_line_however_the_name_is_written(channel):
    load_requests(channel, f"Joe's,{YEAR},daily,6,9,30", f"Joe’s,{YEAR},daily,6,9,15")
    assert list(Advertiser.objects.get().requests.values_list("campaign", "line")) == [("", 1), ("", 2)]


DAYS, LENGTHS = st.integers(1, 127), st.integers(1, 86400)
SLOT_LENGTHS = st.integers(100, 86400)  # shorter ones could pass the limit on slots in a day
TIMES = st.times().map(lambda at: at.replace(microsecond=0))
DATES = st.dates(date(1970, 1, 1), date(2198, 1, 1))
NAMES = st.text("=+-@',;\"\n\r\t| aZé1Ж🍞", min_size=1, max_size=8).map(str.strip).filter(bool)
WINDOWS = st.tuples(DAYS, TIMES, TIMES, st.just("")) | st.tuples(
    DAYS, st.just(time()), st.just(time()), NAMES
)
RECORDS = st.fixed_dictionaries(
    {"name": NAMES},
    optional={
        "weight": st.integers(1, 100),
        "category": NAMES,
        "cart": st.from_regex(r"(DA|00)?[1-9][0-9]{,5}", fullmatch=True),
    },
)
LIMITS = st.fixed_dictionaries({"min_length": SLOT_LENGTHS}, optional={"max_total": st.just(86400)}) | (
    st.fixed_dictionaries(
        {"min_length": SLOT_LENGTHS, "whole_spots": st.just(True)},
        optional={"max_per_break": st.integers(1, 1000)},
    )
)
REQUESTS = st.lists(
    st.tuples(LIMITS, st.lists(WINDOWS, min_size=1, max_size=3, unique=True)), min_size=1, max_size=2
)


def stored_requests():
    of_request = ["first_day", "last_day", "min_length", "whole_spots", "max_per_break", "max_total"]
    of_request += [f"advertiser__{name}" for name in ["name", "weight", "category", "cart"]]
    names = ["days", "start", "end", "programme", *(f"request__{name}" for name in of_request)]
    return sorted(Window.objects.values_list(*names), key=repr)


@settings(max_examples=60)
@given(
    advertisers=st.lists(
        st.tuples(RECORDS, DATES, REQUESTS), max_size=3, unique_by=lambda a: spelling.name_key(a[0]["name"])
    )
)
@example(
    advertisers=[
        (
            {"name": name, "category": name},
            date(2027, 3, 4),
            [({"min_length": 30}, [(1, time(), time(), name)])],
        )
        for name in [
            "=1+1",
            "+44",
            "-",
            "@home",
            "'=x",
            "'Tis",
            "''",
            "'\tx",
            "a,\r\nb",
            "advertiser",
            "0.125",
        ]
    ]
)
@pytest.mark.slow
def test_exported_requests_load_back(channel, advertisers):
    with transaction.atomic():
        for record, first, requests in advertisers:
            advertiser = Advertiser.objects.create(**record)
            for number, (limits, windows) in enumerate(requests):
                on = first + timedelta(days=9 * number)
                request = channel.requests.create(
                    advertiser=advertiser, first_day=on, last_day=on + timedelta(days=8), **limits
                )
                for days, start, end, programme in windows:
                    request.windows.create(days=days, start=start, end=end, programme=programme)
        before, exported = stored_requests(), write_requests(channel)
        assert load("requests", channel, exported).unchanged == Request.objects.count()
        Request.objects.all().delete()
        Order.objects.all().delete()
        Advertiser.objects.all().delete()
        load("requests", channel, exported)
        assert stored_requests() == before
        transaction.set_rollback(True)


@settings(max_examples=60)
@given(
    breaks=st.dictionaries(st.tuples(DAYS, st.none(), TIMES) | st.tuples(st.none(), DATES, TIMES), LENGTHS)
)
def test_exported_breaks_load_back(channel, breaks):
    for (days, on, start), length in breaks.items():
        channel.breaks.create(days=days, date=on, start=start, length=length)
    exported = write_breaks(channel)
    Break.objects.all().delete()
    load("breaks", channel, exported)
    loaded = {(b.days, b.date, b.start): b.length for b in channel.breaks.all()}
    Break.objects.all().delete()
    assert loaded == breaks
