from datetime import datetime, timedelta

import pytest
import vobject
from django.utils import timezone

from scheduler.clock import dates_from
from scheduler.formats.writing import feeds, ical
from scheduler.workflows.publishing import calendars
from scheduler.workflows.sales import requests
from scheduler.workflows.sales.advertisers import save_advertiser
from tests.calendars import events_in, spans_in
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan
from tests.scheduler.pages import words

FRIDAY = MONDAY + timedelta(days=4)


@pytest.fixture
def bakery(channel):
    add_breaks(channel, "10:20", "11:20", length=30)
    return ask(channel, "Bakery", "daily 10:00 11:00").advertiser


def identities(client, owner):
    return [(e.uid.value, int(e.sequence.value)) for e in events_in(client.get(owner.feed_path).content)]


def test_the_page_shows_the_channels_clock_and_the_feed_utc(client, sign_in, channel, bakery, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    air(channel, FRIDAY)
    with timezone.override("America/Denver"):
        assert "10:20:00" in words(sign_in(bakery).get(bakery.get_absolute_url()))
        response = client.get(bakery.feed_path)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    assert b"DTSTART:20270723T092000Z\r\nDTEND:20270723T092030Z" in response.content
    assert b"METHOD" not in response.content
    assert [e.summary.value for e in events_in(response.content)] == ["10:20:00 (30 s) Bakery on FM"]


def test_a_channels_feed_has_an_event_per_break(client, channel, bakery):
    air(channel)
    events = events_in(client.get(channel.feed_path).content)
    assert [(e.summary.value, e.description.value) for e in events] == [
        ("10:20:00 (30 s) Break on FM", "10:20:00 (30 s) Bakery"),
        ("11:20:00 (30 s) Break on FM", "Nothing booked"),
    ]


def test_without_breaks_it_has_an_event_per_slot(client, channel):
    ask(channel, "Bakery", "daily 10:00 11:00")
    air(channel)
    assert [e.summary.value for e in events_in(client.get(channel.feed_path).content)] == [
        "10:00:00 (1 h) Bakery"
    ]


def test_a_draft_leaves_the_feed_empty_but_valid(client, channel, bakery):
    plan(channel)
    calendar = vobject.readOne(client.get(bakery.feed_path).text, validate=True)
    assert [part.name for part in calendar.components()] == ["VTIMEZONE"]


def test_approving_the_same_day_again_gives_the_same_bytes(client, channel, bakery, set_now):
    air(channel)
    before = [client.get(owner.feed_path) for owner in (bakery, channel)]
    set_now("2027-01-02T00:00Z")
    air(channel)
    after = [client.get(owner.feed_path) for owner in (bakery, channel)]
    assert [(r.content, r["ETag"]) for r in after] == [(r.content, r["ETag"]) for r in before]


def test_an_unchanged_feed_answers_304_without_building_a_calendar(client, channel, bakery, monkeypatch):
    empty = client.get(bakery.feed_path)["ETag"]
    air(channel)
    full = client.get(bakery.feed_path, headers={"If-None-Match": empty})
    assert len(events_in(full.content)) == 1
    monkeypatch.delattr(ical, "write_calendar")
    again = client.get(bakery.feed_path, headers={"If-None-Match": full["ETag"]})
    assert (again.status_code, again.content, again["ETag"]) == (304, b"", full["ETag"])


def test_events_keep_their_identity_through_changes(client, channel, bakery):
    air(channel)
    [(slot, _)], [(first, _), (second, _)] = identities(client, bakery), identities(client, channel)

    cinema = ask(channel, "Cinema", "daily 11:00 12:00")
    air(channel)
    assert identities(client, bakery) == [(slot, 0)]
    assert identities(client, channel) == [(first, 0), (second, 1)]

    requests.withdraw(cinema)
    add_breaks(channel, "10:20", length=45)
    air(channel)
    assert identities(client, bakery) == [(slot, 1)]
    assert identities(client, cinema.advertiser) == []


def test_a_new_name_reaches_the_feed(client, channel, bakery):
    air(channel)
    bakery.name = "Patisserie"
    save_advertiser(bakery)
    [event] = events_in(client.get(bakery.feed_path).content)
    assert (event.summary.value, event.sequence.value) == ("10:20:00 (30 s) Patisserie on FM", "1")


def test_a_new_name_reaches_later_days_after_the_commit(
    client, channel, bakery, monkeypatch, django_capture_on_commit_callbacks
):
    def renamed():
        return ["Patisserie" in e.summary.value for e in events_in(client.get(bakery.feed_path).content)]

    for on in dates_from(MONDAY, 3):
        air(channel, on)
    monkeypatch.setattr(calendars, "EVENTS_AT_ONCE", 3)
    bakery.name = "Patisserie"
    with django_capture_on_commit_callbacks(execute=True):
        save_advertiser(bakery)
        assert renamed() == [True, False, False]
    assert renamed() == [True, True, True]


def test_a_new_name_does_not_undo_an_approval_that_comes_between(client, channel, bakery, monkeypatch):
    air(channel)
    ask(channel, "Cinema", "daily 11:00 12:00")

    def overtaken(event):
        monkeypatch.setattr(calendars, "write_event", ical.write_event)
        air(channel)
        return ical.write_event(event)

    monkeypatch.setattr(calendars, "write_event", overtaken)
    calendars.republish(channel.schedules.all())
    assert "Cinema" in client.get(channel.feed_path).text


def test_matching_events_looks_at_each_only_a_few_times(client, channel):
    class Counted(tuple):
        def __getitem__(self, index):
            looks.append(index)
            return super().__getitem__(index)

    def between_breaks(content):
        return Counted((content["end"], content["end"] + 30))

    add_breaks(channel, *(f"{hour:02}:{tens}0" for hour in range(24) for tens in range(6)), length=30)
    schedule = air(channel)
    looks, before = [], identities(client, channel)
    calendars.publish(schedule, between_breaks)
    after = identities(client, channel)
    assert len(after) == 144 < len(looks) < 10 * 144
    assert dict(before).keys().isdisjoint(dict(after))


def test_an_event_is_written_byte_for_byte_as_ever():
    content = ical.Content(start=0, end=5, title="a" * 65 + ",b;", details="x" * 61 + "é\n^")
    assert ical.write_event(ical.Event(content=content, uid="u", sequence=1, changed=4)).split("\r\n") == [
        "BEGIN:VEVENT",
        "SUMMARY:" + "a" * 65,
        r" \,b\;",
        "DTSTART:19700101T000000Z",
        "DTEND:19700101T000005Z",
        "DTSTAMP:19700101T000004Z",
        "UID:u",
        "SEQUENCE:1",
        "DESCRIPTION:" + "x" * 61,
        r" é\n^",
        "TRANSP:TRANSPARENT",
        "END:VEVENT",
        "",
    ]


def test_a_feed_carries_a_week_back_unless_dates_are_chosen(client, channel, bakery, set_now):
    for on in dates_from(MONDAY, 3):
        air(channel, on)
    set_now("2027-07-27T12:00Z")

    def days(query=""):
        return [start.day for start, _ in spans_in(client.get(bakery.feed_path + query).content)]

    assert days() == [20, 21]
    assert days("?from=2027-07-19&to=2027-07-20") == [19, 20]
    bad = client.get(bakery.feed_path + "?from=soon")
    assert (bad.status_code, bad.text.partition(".")[0]) == (400, "“soon” is not a date")


@pytest.mark.parametrize(("most", "days", "warned"), [(3, [20, 21, 22], False), (1, [21, 22], True)])
def test_a_large_feed_sheds_past_days_first(
    sign_in, channel, bakery, set_now, monkeypatch, most, days, warned
):
    for on in dates_from(MONDAY, 4):
        air(channel, on)
    set_now("2027-07-21T12:00Z")
    monkeypatch.setattr(feeds, "MOST_EVENTS", most)
    client = sign_in(bakery)
    assert [start.day for start, _ in spans_in(client.get(bakery.feed_path).content)] == days
    assert ("Google may drop some" in words(client.get(bakery.get_absolute_url()))) == warned


def test_a_replaced_address_stops_working(sign_in, bakery):
    client, old = sign_in(bakery), bakery.feed_path
    client.post(f"{bakery.get_absolute_url()}new-feed-address/")
    bakery.refresh_from_db()
    assert (client.get(old).status_code, client.get(bakery.feed_path).status_code) == (404, 200)


def through_a_calendar(text):
    content = ical.Content(start=0, end=30, title=text, details=text)
    written = ical.write_calendar(
        text, [ical.write_event(ical.Event(content=content, uid="u", sequence=0, changed=0))]
    )
    assert max(map(len, written.split(b"\r\n"))) <= 75
    [event] = events_in(written)
    assert (event.dtstart.value, event.description.value) == (
        datetime.fromisoformat("1970-01-01T00:00Z"),
        event.summary.value,
    )
    return event.summary.value


def test_text_survives_wherever_the_line_folds():
    for text in ["a" * letters + ",\n🥐" for letters in range(161)] + ["C:\\New; a\\nb \\", "x\nEND:VEVENT"]:
        assert through_a_calendar(text) == text


def test_control_characters_are_dropped():
    assert through_a_calendar("a\x07b\u2028c\r\nd") == "abc\nd"
