"""A day's log by break, as the studio and the operator see it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

from django.db import transaction
from django.utils import timezone

from scheduler.clock import BroadcastDay
from scheduler.models import Channel, Slot
from scheduler.models.tokens import new_token
from scheduler.workflows import change_log
from scheduler.workflows.airing.log_proof import has_only_a_script
from scheduler.workflows.airing.marking import is_due, slots_of, studio_days
from scheduler.workflows.airing.matching import USUAL

LATEST_READ = timedelta(hours=1)
"""For this long after its break, a live read that is not ticked stays at the top of the studio's page."""


@dataclass(frozen=True)
class LoggedBreak:
    day: BroadcastDay
    start: int
    slots: list[Slot]

    @property
    def ends_at(self) -> datetime:
        return self.day.instant(self.slots[-1].end)

    @cached_property
    def due(self) -> set[int]:
        """The starts of the slots that can be marked by now."""
        return {slot.start for slot in self.slots if is_due(self.day, slot)}

    @property
    def to_mark(self) -> list[int]:
        return [slot.start for slot in self.slots if slot.start in self.due and not slot.known_play]

    @property
    def is_over(self) -> bool:
        """Breaks run late, so one stays next for a while unless all of it is ticked."""
        return self.ends_at + USUAL < timezone.now() or all(slot.known_play for slot in self.slots)

    @property
    def is_still_to_read(self) -> bool:
        is_unread = any(has_only_a_script(slot) and not slot.known_play for slot in self.slots)
        return is_unread and self.is_over and timezone.now() <= self.ends_at + LATEST_READ


def breaks_of(channel: Channel, on: date) -> list[LoggedBreak]:
    """Those of the approved version that hold something."""
    schedule = channel.schedules.approved().defer("audit", "uncut").filter(date=on).first()
    breaks = schedule.by_break(slots_of([schedule])) if schedule else {}
    return [LoggedBreak(slots[0].schedule.day, start, slots) for start, slots in breaks.items() if slots]


def todays_breaks(channel: Channel) -> dict[str, list[LoggedBreak]]:
    """The late ones that are still to read, the coming ones, and the earlier ones with the latest first."""
    breaks = [each for on in studio_days(channel) for each in breaks_of(channel, on)]
    return {
        "late": [each for each in breaks if each.is_still_to_read],
        "coming": [each for each in breaks if not each.is_over],
        "earlier": [each for each in breaks[::-1] if each.is_over and not each.is_still_to_read],
    }


@transaction.atomic
def replace_link(channel: Channel, is_on: bool) -> None:
    """The old link stops working at once."""
    channel.studio_token = new_token() if is_on else None
    channel.save(update_fields=["studio_token"])
    change_log.note("Made a new studio link." if is_on else "Switched the studio link off.", channel)
