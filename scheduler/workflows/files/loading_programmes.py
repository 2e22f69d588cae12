"""Saving a programme guide, so that nothing that has moved or been cancelled lingers."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import timedelta
from functools import partial
from typing import TypeVar

from scheduler.clock import Clock
from scheduler.formats.reading.programmes.guide import Airing, Guide, Weekly
from scheduler.models import Channel, Programme
from scheduler.workflows import change_log
from scheduler.workflows.ledger import posting
from scheduler.workflows.saving import bulk
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary

Entry = TypeVar("Entry", Airing, Weekly)


def work_out_programmes(snapshot: Snapshot, guide: Guide) -> Batch:
    """Weekly programmes replace all the weekly ones; airings replace those that start in the guide's span."""
    channel, clock = snapshot.channel, snapshot.channel.clock
    changes = Summary(warnings=list(guide.warnings), assumed_utc=guide.assumed_utc)
    weekly: dict[Weekly, int] = {}
    dated: dict[Airing, int] = {}
    if guide.weekly:
        rows = snapshot.values(channel.programmes.filter(starts_at=None), "pk", *Weekly._fields)
        weekly = {Weekly._make(row[1:]): row[0] for row in rows}
        _report(clock, weekly, guide.weekly, lambda entry: entry.title.casefold(), changes)
    if guide.span:
        dated = _airings_replaced(snapshot, guide)
        _report(clock, dated, guide.airings, lambda airing: _title_and_day(airing, clock), changes)

    def writes() -> Iterator[bulk.Write]:
        both = [*_replacing(channel, weekly, guide.weekly), *_replacing(channel, dated, guide.airings)]
        yield partial(posting.as_change, channel, both)  # since requests can follow programmes
        yield partial(change_log.note_batch, "Programmes", changes, channel)

    return Batch(changes, writes())


def _airings_replaced(snapshot: Snapshot, guide: Guide) -> dict[Airing, int]:
    """Those in the span, and those that a move of the guide's first or last programme left outside it."""
    assert guide.span
    (start, end), clock, margin = guide.span, snapshot.channel.clock, timedelta(days=2)
    nearby = snapshot.channel.programmes.filter(starts_at__range=(start - margin, end + margin))
    stored = {Airing._make(row[1:]): row[0] for row in snapshot.values(nearby, "pk", *Airing._fields)}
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


def _report(
    clock: Clock,
    stored: dict[Entry, int],
    wanted: set[Entry],
    identity: Callable[[Entry], Hashable],
    changes: Summary,
) -> None:
    """An entry that goes and one that comes with the same identity are reported as one that moved."""
    gone, added = stored.keys() - wanted, sorted(wanted - stored.keys())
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


def _replacing(channel: Channel, stored: dict[Entry, int], wanted: set[Entry]) -> Iterator[bulk.Write]:
    yield bulk.deleting(Programme, (stored[entry] for entry in stored.keys() - wanted))
    added = sorted(wanted - stored.keys())
    yield bulk.inserting(Programme, (Programme(channel_id=channel.pk, **entry._asdict()) for entry in added))
