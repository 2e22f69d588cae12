"""What a day is planned from, in one form for a stored version and for the day as it now stands.

A term that is at its default is left out, so a new one puts no stored day out of date. A schedule keeps the
digest of its basis as `fingerprint`, which spares reading its problem to see that nothing has changed.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from allocation.intervals import Interval, intersect
from scheduler.clock import Clock
from scheduler.models import Schedule
from scheduler.models.people import LINE_KEY, LineKey
from scheduler.models.schedules import Entry

# What a stored problem says beside each request.
_NOT_ASKED = ("name", "owner", "pinned", "previous", "owed", "balance", "fair_share", "heard")


@dataclass(frozen=True)
class Basis:
    clock: Clock
    offered: list[Interval]
    lines: dict[LineKey, Entry]
    """Each with its `windows`, and no name, which may change."""

    @classmethod
    def of(cls, schedule: Schedule) -> "Basis":
        keys = {row[0]: row[1:] for row in schedule.shares.values_list("name", *LINE_KEY)}
        lines = {
            keys[entry["name"]]: {name: value for name, value in entry.items() if name not in _NOT_ASKED}
            for entry in schedule.asked
            if entry["windows"]
        }
        return cls(schedule.day.clock, schedule.offered, lines)

    def during(self, spans: list[Interval]) -> "Basis":
        def within(own: Iterable[Sequence[int]]) -> list[Interval]:
            return intersect(((start, end) for start, end in own), spans)

        lines = {
            key: e | {"windows": left} for key, e in self.lines.items() if (left := within(e["windows"]))
        }
        return replace(self, offered=within(self.offered), lines=lines)

    @property
    def digest(self) -> str:
        """Stored digests depend on this form. Changing it takes a migration."""
        facts = [
            self.clock.zone,
            str(self.clock.day_start),
            self.offered,
            sorted(self.lines.items(), key=_in_order),
        ]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def _in_order(line: tuple[LineKey, Entry]) -> LineKey:
    """An advertiser that is only being tried out has no key yet."""
    (advertiser, campaign, number), _ = line
    return advertiser or 0, campaign, number
