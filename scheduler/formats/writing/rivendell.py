"""The traffic log that Rivendell reads with its "Rivendell Standard Import" template."""

import unicodedata
from collections.abc import Iterator

from scheduler.clock import HOUR
from scheduler.display_style import exact
from scheduler.formats.spelling import write_clock
from scheduler.formats.writing.bundles import Bundle, one_line
from scheduler.formats.writing.calendar_dates import CalendarDate
from scheduler.formats.writing.carts import Carts
from scheduler.models import Slot
from scheduler.models.carts import cart_key, is_for_rivendell

TITLE_WIDTH = 34


def write_log(day: CalendarDate) -> Bundle:
    """It warns of whatever Rivendell will not get, not place or play wrongly."""
    slots = [slot for slot in day.slots if is_for_rivendell(slot.cart_to_play)]
    log = Bundle(day.date, {f"{day.channel.slug}-{day.date}.txt": "".join(map(_line, slots)).encode()})
    log.warnings = [
        *day.warnings(),
        *_across_the_hour(day),
        *Carts(day.channel, day.date, slots).warnings(slots),
    ]
    if cartless := {slot.advertiser.name for slot in day.slots if not is_for_rivendell(slot.cart_to_play)}:
        names = ", ".join(sorted(cartless))
        log.left_out = [f"Rivendell skips a slot without a cart from 1 to 999999. Give one to: {names}."]
    return log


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
    return one_line("".join(c if c <= "\uffff" else " " for c in unicodedata.normalize("NFC", name)))[
        :TITLE_WIDTH
    ]


def _across_the_hour(day: CalendarDate) -> Iterator[str]:
    for schedule, slots in day.parts.items():
        for start, end in schedule.breaks:
            opens = schedule.day.local(start)
            crosses = opens.minute * 60 + opens.second + end - start > HOUR
            if crosses and any(start <= slot.start < end for slot in slots):
                yield (
                    f"The break at {exact(opens)} crosses the hour. Rivendell matches a line only to a break "
                    "that starts in the same clock hour."
                )
