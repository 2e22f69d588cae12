"""Dated breaks beside weekly ones, and the limits on both."""

from collections import Counter
from datetime import time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.clock import ONE_DAY, dates_from
from scheduler.errors import Refused
from scheduler.formats.writing.spreadsheets import TEMPLATES, write_breaks
from scheduler.models import Break, Channel
from scheduler.workflows.files.loading import load
from scheduler.workflows.station.break_checks import check_hourly_limit
from scheduler.workflows.station.day_inputs import inputs_on, time_on_offer
from tests.scheduler.builders import MONDAY, add_breaks, add_channel, upload
from tests.scheduler.pages import soup, words

BREAKS = "/channels/fm/breaks/"
DISPLACED = "On Mon 19 Jul 2027, dated breaks replace 2 weekly breaks: 08:20, 01:20."


@pytest.fixture
def weekly(channel):
    add_breaks(channel, "08:20", days="Mon")
    add_breaks(channel, "01:20", days="Tue")
    return channel


def on_monday(channel):
    inputs = inputs_on(channel, MONDAY)
    return [(f"{inputs.day.local(start):%H:%M}", end - start) for start, end in inputs.breaks]


def add(operator, start, on=MONDAY, **answer):
    form = {"days": "daily", "date": on, "start": start, "length": "30"}
    return words(operator.post(BREAKS, form | answer, follow=True))


@pytest.mark.parametrize("answer", [{}, {"weekly": "keep"}])
def test_a_dated_break_is_added_to_the_days_weekly_ones(operator, weekly, answer):
    assert soup(operator.get(BREAKS)).select_one("[name=weekly][checked]")["value"] == "keep"
    assert "Mon 19 Jul 2027 keeps its 2 weekly breaks" in add(operator, "12:00", **answer)
    assert on_monday(weekly) == [("08:20", 120), ("12:00", 30), ("01:20", 120)]


def test_a_break_in_the_small_hours_joins_the_day_before(operator, weekly):
    add_breaks(weekly, "08:20", length=60)
    add(operator, "01:20", on=MONDAY + ONE_DAY)
    assert on_monday(weekly) == [("08:20", 120), ("01:20", 30)]


def test_a_dated_break_replaces_them_when_asked_and_they_return_when_it_goes(operator, weekly):
    assert DISPLACED in add(operator, "12:00", weekly="replace")
    assert "already had dated breaks" in add(operator, "13:00")
    assert on_monday(weekly) == [("12:00", 30), ("13:00", 30)]
    pages = [
        words(operator.post(f"{BREAKS}remove/", {"break": dated.pk}, follow=True))
        for dated in weekly.breaks.filter(date=MONDAY)
    ]
    assert ["goes back to its 2 weekly breaks" in page for page in pages] == [False, True]


def test_every_way_of_loading_says_what_is_displaced(operator, fairslot, weekly, tmp_path):
    (path := tmp_path / "breaks.csv").write_text("date,start,length\n2027-07-19,12:00,30\n")
    printed = fairslot("load", "breaks", path, "--channel", "fm", "--dry-run")
    assert DISPLACED.replace("Mon 19 Jul 2027", "2027-07-19") in printed
    preview = upload(operator, "breaks", path.read_bytes())
    assert DISPLACED in words(operator.get(preview))
    assert DISPLACED in words(operator.post(preview, follow=True))
    assert on_monday(weekly) == [("12:00", 30)]
    assert load("breaks", weekly, path.read_bytes()).displaced == []


def test_a_new_weekly_break_names_the_days_that_it_misses(operator, weekly):
    add(operator, "12:00")
    changes = load("breaks", weekly, b"days,start,length\ndaily,12:00,30\ndaily,15:00,30")
    assert changes.displaced == ["On 2027-07-19, dated breaks replace 1 weekly break: 15:00."]


def test_a_day_that_was_added_to_is_exported_and_loads_back(operator, weekly):
    add(operator, "12:00")
    assert load("breaks", other := add_channel("am"), write_breaks(weekly)).displaced == []
    assert on_monday(other) == on_monday(weekly)


@pytest.mark.parametrize("kind", TEMPLATES)
@pytest.mark.parametrize("dry_run", [False, True])
def test_an_archived_channel_takes_no_file(channel, kind, dry_run):
    Channel.objects.update(archived=True)
    with pytest.raises(Refused, match="FM is archived"):
        load(kind, channel, TEMPLATES[kind].encode(), dry_run=dry_run)


def test_an_archived_channels_breaks_stay_as_they_are(operator, weekly):
    Channel.objects.update(archived=True)
    for url, form in [
        (BREAKS, {"days": "daily", "start": "12:00", "length": "30"}),
        (BREAKS, {"date": MONDAY, "start": "12:00", "length": "30"}),
        (BREAKS, {"sells": "breaks"}),
        (f"{BREAKS}remove/", {"break": weekly.breaks.first().pk}),
    ]:
        assert "takes no changes" in words(operator.post(url, form, follow=True))
    assert weekly.breaks.count() == 2


@pytest.mark.parametrize(("on", "what"), [(None, "3 weekly breaks"), (MONDAY, "3 breaks on 2027-07-19")])
def test_breaks_are_limited_but_those_over_the_limit_can_change(channel, monkeypatch, on, what):
    add_breaks(channel, "08:00", "09:00", on=on)
    monkeypatch.setattr("scheduler.workflows.station.breaks.MOST_BREAKS", 1)
    add_breaks(channel, "08:00", length=60, on=on)
    with pytest.raises(Refused, match=f"{what}, and the limit is 1"):
        add_breaks(channel, "10:00", on=on)


def test_only_coming_dated_breaks_count_towards_their_limit(channel, monkeypatch):
    monkeypatch.setattr("scheduler.workflows.station.breaks.MOST_COMING", 1)
    add_breaks(channel, "08:00", on=MONDAY)
    add_breaks(channel, "08:00", on=MONDAY - timedelta(days=365))
    with pytest.raises(Refused, match="2 dated breaks from today on"):
        add_breaks(channel, "08:00", on=MONDAY + ONE_DAY)


TIMES = st.builds(time, st.sampled_from([0, 5, 6, 23]), st.sampled_from([0, 20, 30, 59]))
LENGTHS = st.integers(1, 2400)
WEEKLY = st.builds(Break, days=st.integers(1, 127), start=TIMES, length=LENGTHS)
DATED = st.builds(Break, date=st.dates(MONDAY, MONDAY + timedelta(days=3)), start=TIMES, length=LENGTHS)


@settings(max_examples=150)
@given(day_start=TIMES, breaks=st.lists(WEEKLY | DATED, min_size=1, max_size=6))
def test_the_hourly_limit_counts_what_the_days_offer(day_start, breaks):
    channel, seconds = Channel(time_zone="UTC", day_start=day_start), Counter()
    for day in map(channel.clock.day, dates_from(MONDAY - timedelta(days=10), 16)):
        opens = int(day.start.timestamp())
        for start, end in time_on_offer(day, breaks):
            seconds.update(second // 3600 for second in range(opens + start, opens + end))
    channel.hourly_limit = -(-max(seconds.values()) // 60)
    check_hourly_limit(channel, breaks)
    channel.hourly_limit -= 1
    if channel.hourly_limit:
        with pytest.raises(Refused, match="would hold"):
            check_hourly_limit(channel, breaks)
