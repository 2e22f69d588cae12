"""Short ways to write programme guides, and to see what was read from them."""

from datetime import time

from scheduler.clock import Clock
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes import read_programmes

PARIS = Clock("Europe/Paris", time(6))


def read(content, **options):
    return read_programmes(
        content.encode() if isinstance(content, str) else content, PARIS, Options(**options)
    )


def listed(content, **options):
    guide = read(content, **options)
    return [f"{e.describe(PARIS)} {e.title}" for e in [*sorted(guide.weekly), *sorted(guide.airings)]]


def calendar(*events, zone=""):
    """Each event is its lines with spaces between them. Its UID and title default to Jazz."""
    lines = ["BEGIN:VCALENDAR", *zone.split()]
    for event in events:
        usual = [line for line in ("UID:jazz", "SUMMARY:Jazz") if line.split(":")[0] not in event]
        lines += ["BEGIN:VEVENT", *usual, *event.split(), "END:VEVENT"]
    return "\r\n".join([*lines, "END:VCALENDAR", ""])


def programme(title, start, stop="", channel="one", more=""):
    stop = stop and f' stop="{stop}"'
    return f'<programme start="{start}"{stop} channel="{channel}"><title>{title}</title>{more}</programme>'


def xmltv(*elements, prolog='<!DOCTYPE tv SYSTEM "xmltv.dtd">'):
    return f"{prolog}<tv>{''.join(elements)}</tv>"
