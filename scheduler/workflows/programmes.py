"""Saving a programme guide, so that nothing that has moved or been cancelled lingers."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from datetime import timedelta
from typing import TypeVar

from django.db import transaction

from scheduler.clock import Clock
from scheduler.formats.programmes.guide import Airing, Guide, Weekly
from scheduler.models import Channel, Programme
from scheduler.workflows.changes import Changes

Entry = TypeVar("Entry", Airing, Weekly)
_BATCH = 900  # within SQLite's limit on parameters


@transaction.atomic
def save_programmes(channel: Channel, guide: Guide) -> Changes:
    """Weekly programmes replace all the weekly ones; airings replace those that start in the guide's span."""
    channel = channel.lock()
    changes = Changes(warnings=list(guide.warnings))
    if guide.weekly:
        rows = channel.programmes.filter(starts_at=None).values_list("pk", *Weekly._fields)
        stored = {Weekly._make(row[1:]): row[0] for row in rows}
        _replace(channel, stored, guide.weekly, lambda weekly: weekly.title.casefold(), changes)
    if guide.span:
        clock = channel.clock
        replaced = _airings_replaced(channel, guide)
        _replace(channel, replaced, guide.airings, lambda airing: _title_and_day(airing, clock), changes)
    return changes


def _airings_replaced(channel: Channel, guide: Guide) -> dict[Airing, int]:
    """Those in the span, and those that a move of the guide's first or last programme left outside it."""
    assert guide.span
    (start, end), clock, margin = guide.span, channel.clock, timedelta(days=2)
    nearby = channel.programmes.filter(starts_at__range=(start - margin, end + margin))
    stored = {Airing._make(row[1:]): row[0] for row in nearby.values_list("pk", *Airing._fields)}
    old, new = (_grouped(airings, lambda a: _title_and_day(a, clock)) for airings in (stored, guide.airings))
    moved = {airings[0] for key, airings in old.items() if len(airings) == len(new[key]) == 1}
    return {airing: pk for airing, pk in stored.items() if start <= airing.starts_at < end or airing in moved}


def _title_and_day(airing: Airing, clock: Clock) -> Hashable:
    """Guides are cut at midnight or at the start of the broadcast day, so either begins a new day here."""
    local = clock.local(airing.starts_at)
    return airing.title.casefold(), local.date(), local.time() < clock.day_start


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], Hashable]) -> dict[Hashable, deque[Entry]]:
    groups: dict[Hashable, deque[Entry]] = defaultdict(deque)
    for entry in sorted(entries):
        groups[key(entry)].append(entry)
    return groups


def _replace(
    channel: Channel,
    stored: dict[Entry, int],
    wanted: set[Entry],
    identity: Callable[[Entry], Hashable],
    changes: Changes,
) -> None:
    """An entry that goes and one that comes with the same identity are reported as one that moved."""
    clock, gone, added = channel.clock, stored.keys() - wanted, sorted(wanted - stored.keys())
    changes.unchanged += len(wanted) - len(added)
    unmatched = _grouped(gone, identity)
    for entry in added:
        line = f"{entry.title}, {entry.describe(clock)}"
        if before := unmatched[identity(entry)]:
            changes.changed.append(f"{line} (was {before.popleft().describe(clock)})")
        else:
            changes.added.append(line)
    removed = sorted(entry for entries in unmatched.values() for entry in entries)
    changes.removed += [f"{entry.title}, {entry.describe(clock)}" for entry in removed]
    ids = [stored[entry] for entry in gone]
    for first in range(0, len(ids), _BATCH):
        Programme.objects.filter(pk__in=ids[first : first + _BATCH]).delete()
    new = (Programme(channel=channel, **entry._asdict()) for entry in added)
    Programme.objects.bulk_create(new, batch_size=_BATCH)
