"""Short ways to write programme guides, and to see what was read from them."""

import random
from datetime import time
from pathlib import Path

from scheduler.clock import Clock
from scheduler.errors import Refused
from scheduler.formats.options import Options
from scheduler.formats.reading.programmes import read_programmes

PARIS = Clock("Europe/Paris", time(6))
LONDON, NEW_YORK = Clock("Europe/London", time(6)), Clock("America/New_York", time(6))
CASES = Path(__file__).parent / "files" / "cases"


def read(content, clock=PARIS, **options):
    return read_programmes(
        content.encode() if isinstance(content, str) else content, clock, Options(**options)
    )


def listed(content, clock=PARIS, **options):
    guide = read(content, clock, **options)
    return [f"{e.describe(clock)} {e.title}" for e in [*sorted(guide.weekly), *sorted(guide.airings)]]


def case(name):
    return (CASES / name).read_bytes()


def loads_or_is_refused(content):
    try:
        guide = read(content)
    except Refused as refusal:
        return bool(str(refusal))
    return all(airing.title and airing.starts_at < airing.ends_at for airing in guide.airings)


def damaged(content, count, seed=0):
    """Copies with a few stretches cut out, repeated, or overwritten."""
    chance = random.Random(seed)
    for _ in range(count):
        copy = bytearray(content)
        for _ in range(chance.randint(1, 3)):
            at, source = chance.randrange(len(copy) + 1), chance.randrange(len(content))
            size = chance.choice([1, 1, 2, 4, 30])
            marks = bytes(chance.choices(b'0000999-+:;=,/&<>"\n TZ', k=size))
            new = chance.choice([b"", marks, marks, chance.randbytes(size), content[source : source + size]])
            copy[at : at + chance.choice([0, size, size])] = new
        yield bytes(copy)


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
