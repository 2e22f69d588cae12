"""Feeds as an independent reader sees them."""

import vobject


def events_in(content):
    calendar = vobject.readOne(content.decode(), validate=True)
    events = calendar.contents.get("vevent", [])
    assert len({event.uid.value for event in events}) == len(events), "a UID is used twice"
    return events


def spans_in(content):
    return [(event.dtstart.value, event.dtend.value) for event in events_in(content)]
