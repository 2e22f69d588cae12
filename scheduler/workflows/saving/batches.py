"""Changes that take long to work out, saved without keeping other writers waiting.

A batch is worked out from a snapshot, outside any transaction. The lock is then held only to see that the
snapshot is still true, and to write. If somebody has changed it meanwhile, the batch is worked out again.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet

from scheduler.errors import Refused
from scheduler.models import Channel
from scheduler.workflows.saving.bulk import Write

ATTEMPTS = 5

M = TypeVar("M", bound=Model)


@dataclass
class Summary:
    """What saving a batch did, in a line for each thing."""

    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unchanged: int = 0
    assumed_utc: bool = False  # of a guide's times, which may be on the channel's clock instead
    displaced: list[str] = field(default_factory=list)  # weekly breaks that dated ones replace, by day
    notes: list[str] = field(default_factory=list)  # what else follows from it
    warnings: list[str] = field(default_factory=list)  # what loads, but looks like a mistake
    findings: dict[str, list[str]] = field(default_factory=dict)  # what to look at, under headings
    suspicion: str = ""  # the warning that a log may be another day's or channel's
    in_doubt: int = 0  # spots that a log lacks, and that only a person can call missed
    headline: str = ""  # in place of the counts
    saves_more: bool = False  # than the lines that are added, changed and removed

    @property
    def is_empty(self) -> bool:
        return not (self.added or self.changed or self.removed or self.saves_more)

    def __str__(self) -> str:
        if self.headline:
            return f"{self.headline}; nothing new" if self.is_empty else self.headline
        removed = f"{len(self.removed)} removed, " if self.removed else ""
        return f"{len(self.added)} added, {len(self.changed)} changed, {removed}{self.unchanged} unchanged"


class Snapshot:
    """A channel, and whatever else has been read to work out a batch for it."""

    def __init__(self, channel: Channel) -> None:
        self._seen: list[tuple[QuerySet[Any, Any], list[Any]]] = []
        [self.channel] = self.rows(Channel.objects.filter(pk=channel.pk))

    def values(self, rows: QuerySet[M], *names: str) -> list[tuple[Any, ...]]:
        query = rows.order_by("pk").values_list(*names)
        self._seen.append((query, found := list(query.all())))
        return found

    def rows(self, rows: QuerySet[M]) -> list[M]:
        model, database = rows.model, rows.db
        names = [field.attname for field in model._meta.concrete_fields]
        return [model.from_db(database, names, values) for values in self.values(rows, *names)]

    def is_current(self) -> bool:
        return all(list(query.all()) == found for query, found in self._seen)


class Batch(NamedTuple):
    changes: Summary
    writes: Iterable[Write]  # a generator spares a preview the work of preparing them


WorkOut = Callable[[Snapshot], Batch]


def preview(channel: Channel, work_out: WorkOut) -> Summary:
    return work_out(Snapshot(channel)).changes


def save(channel: Channel, work_out: WorkOut) -> Summary:
    """Write all of the batch or none of it."""
    for _ in range(ATTEMPTS):
        batch = work_out(snapshot := Snapshot(channel))
        if not (writes := list(batch.writes)):
            return batch.changes
        with transaction.atomic():
            lock_channels()
            if snapshot.is_current():
                for write in writes:
                    write()
                return batch.changes
    raise Refused(f"Others kept changing {channel} while this was being saved. Try again.")


def lock_channels() -> None:
    """An advertiser's record bears on every channel's drafts. One order for all avoids deadlock."""
    list(Channel.objects.select_for_update(no_key=True).order_by("pk"))
