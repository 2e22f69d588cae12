"""The slots of a traffic log, which runs from midnight to midnight and so can span two broadcast days."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated, exact, rough
from scheduler.errors import Missing
from scheduler.formats.spelling import write_length
from scheduler.models import Advertiser, Channel, Party, Schedule, Slot


@dataclass(frozen=True)
class CalendarDate:
    channel: Channel
    date: date
    parts: dict[Schedule, list[Slot]]

    @property
    def slots(self) -> list[Slot]:
        return [slot for own in self.parts.values() for slot in own]

    def warnings(self) -> Iterator[str]:
        """Of what any player will lack, misplace or play wrongly."""
        for day in days_touching(self.channel, self.date):
            if all(schedule.date != day for schedule in self.parts):
                yield (
                    f"The broadcast day of {dated(day)} is not approved, "
                    f"so this log lacks its part of {dated(self.date)}."
                )
        for schedule, slots in self.parts.items():
            yield from _in_the_repeated_hour(schedule, slots)
            yield from _longer_than_a_spot(schedule, slots)


def days_touching(channel: Channel, on: date) -> list[date]:
    """The broadcast days that hold part of a calendar date."""
    return [day for day in (on - ONE_DAY, on) if channel.clock.day(day).window(on, time(), time())]


def calendar_date(
    channel: Channel, on: date, advertiser: Advertiser | None = None, whole_breaks: bool = False
) -> CalendarDate:
    """With `whole_breaks`, a break that runs past midnight keeps all its slots on its first date."""
    parts = {}
    for schedule in channel.schedules.approved().filter(date__in=days_touching(channel, on)).order_by("date"):
        own = schedule.slots.filter(advertiser=advertiser) if advertiser else schedule.slots.all()
        starts = {slot: schedule.break_at(slot.start) if whole_breaks else slot.start for slot in own.whole()}
        parts[schedule] = [slot for slot, start in starts.items() if schedule.day.local(start).date() == on]
    if not parts:
        raise Missing(f"{channel} has no approved schedule that touches {dated(on)}.")
    return CalendarDate(channel, on, parts)


def _in_the_repeated_hour(schedule: Schedule, slots: list[Slot]) -> Iterator[str]:
    day = schedule.day
    if repeated := next((slot for slot in slots if day.is_repeated(slot.start)), None):
        yield (
            f"The clocks go back and repeat the hour around {rough(day.local(repeated.start))}, which the "
            "log cannot express. Place those slots by hand."
        )


def _longer_than_a_spot(schedule: Schedule, slots: list[Slot]) -> Iterator[str]:
    """A player plays a recording once, at its own length, whatever the log says."""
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
            f"{exact(schedule.day.local(own[0].start))}. Playout plays the cart once, so the rest of "
            "such a slot may be silent. Give the request an exact length, and plan the day again."
        )
