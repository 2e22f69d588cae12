"""The traffic log that Rivendell reads with its "Rivendell Standard Import" template.

Lines carry no date, so a file is one calendar date, drawn from the broadcast days that touch it.
"""

import unicodedata
from collections.abc import Iterator
from datetime import date, time

from scheduler.clock import HOUR, ONE_DAY
from scheduler.errors import Missing, Refused
from scheduler.formats.spelling import write_clock, write_length
from scheduler.formats.writing.carts import Carts
from scheduler.habits import dated, exact, rough
from scheduler.models import Advertiser, Channel, Party, Schedule, Slot
from scheduler.models.carts import cart_key, is_for_rivendell

TITLE_WIDTH = 34


def days_touching(channel: Channel, on: date) -> list[date]:
    """The broadcast days that hold part of a calendar date."""
    return [day for day in (on - ONE_DAY, on) if channel.clock.day(day).window(on, time(), time())]


def write_log(channel: Channel, on: date, advertiser: Advertiser | None) -> tuple[bytes, list[str]]:
    """The log, and warnings of whatever Rivendell will not get, not place or play wrongly."""
    touching = days_touching(channel, on)
    schedules = {
        schedule.date: schedule for schedule in channel.schedules.approved().filter(date__in=touching)
    }
    if not schedules:
        raise Missing(f"{channel} has no approved schedule that touches {dated(on)}.")
    warnings = [
        f"The broadcast day of {dated(day)} is not approved, so this log lacks its part of {dated(on)}."
        for day in touching
        if day not in schedules
    ]
    slots = []
    for schedule in schedules.values():
        own = schedule.slots.filter(advertiser=advertiser) if advertiser else schedule.slots.all()
        on_date = [s for s in own.whole() if schedule.day.local(s.start).date() == on]
        warnings += [*_hard_to_place(schedule, on_date), *_longer_than_a_spot(schedule, on_date)]
        slots += on_date
    if cartless := sorted(
        {slot.advertiser.name for slot in slots if not is_for_rivendell(slot.cart_to_play)}
    ):
        names = ", ".join(cartless)
        raise Refused(f"Rivendell skips a slot without a cart from 1 to 999999. Give one to: {names}.")
    return "".join(map(_line, slots)).encode(), warnings + Carts(channel, on, slots).warnings(slots)


def slot_id(slot: Slot) -> str:
    """Rivendell's report gives it back. It is the same in every version of the day."""
    return f"{slot.schedule.day.instant(slot.start):%Y%m%dT%H%M%SZ}-{slot.schedule.channel_id}"


def _line(slot: Slot) -> str:
    day, duration = slot.schedule.day, write_clock(slot.length)
    # Offsets 0, 10, 25, 60 and 69.
    return (
        f"{day.local(slot.start):%H:%M:%S}  {cart_key(slot.cart_to_play)}{'':9}"
        f"{_title(slot.advertiser.name):{TITLE_WIDTH}} {duration} {slot_id(slot):32}\r\n"
    )


def _title(name: str) -> str:
    """Rivendell counts UTF-16 units, so a character beyond the basic plane would shift every later field."""
    letters = (c if c.isprintable() and c <= "\uffff" else " " for c in unicodedata.normalize("NFC", name))
    return " ".join("".join(letters).split())[:TITLE_WIDTH]


def _hard_to_place(schedule: Schedule, slots: list[Slot]) -> Iterator[str]:
    day = schedule.day
    for start, end in schedule.breaks:
        opens = day.local(start)
        crosses = opens.minute * 60 + opens.second + end - start > HOUR
        if crosses and any(start <= slot.start < end for slot in slots):
            yield (
                f"The break at {exact(opens)} crosses the hour. Rivendell matches a line only to a break "
                "that starts in the same clock hour."
            )
    if repeated := next((slot for slot in slots if day.is_repeated(slot.start)), None):
        yield (
            f"The clocks go back and repeat the hour around {rough(day.local(repeated.start))}, which the "
            "log cannot express. Place those slots by hand."
        )


def _longer_than_a_spot(schedule: Schedule, slots: list[Slot]) -> Iterator[str]:
    """Rivendell plays a cart once, at its own length, whatever the log says."""
    any_length = schedule.shares.filter(whole_spots=False, min_length__gt=0).select_related("advertiser")
    shortest = {share.party: share.min_length for share in any_length}
    longer: dict[Party, list[Slot]] = {}
    for slot in slots:
        if slot.length > shortest.get(slot.party, slot.length):
            longer.setdefault(slot.party, []).append(slot)
    for party, own in longer.items():
        yield (
            f"{party} has slots that are not whole spots ({len(own)} on {dated(schedule.date)}): it asked "
            f"for at least {write_length(shortest[party])}, and has {write_length(own[0].length)} at "
            f"{exact(schedule.day.local(own[0].start))}. Rivendell plays the cart once, so the rest of "
            "such a slot may be silent. Give the request an exact length, and plan the day again."
        )
