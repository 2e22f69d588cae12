"""Which rows a change to a channel's breaks adds and replaces, and how to say so."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Self

from scheduler.formats.reading.breaks import describe_break
from scheduler.formats.spelling import write_length
from scheduler.models import Break
from scheduler.workflows.saving.batches import Summary


@dataclass
class Edit:
    added: list[Break] = field(default_factory=list)
    changed: list[Break] = field(default_factory=list)  # each with the key of the row that it replaces
    replaced: set[int] = field(default_factory=set)  # the keys of stored rows that change or go
    copies: list[Break] = field(default_factory=list)  # rows that only keep what is on offer already
    summary: Summary = field(default_factory=Summary)

    @classmethod
    def adding(cls, breaks: Iterable[Break], stored: Iterable[Break]) -> Self:
        """One with the same days and start as a stored one gives that its length."""
        edit, by_start = cls(), {_when(old): old for old in stored}
        for new in breaks:
            if old := by_start.get(_when(new)):
                edit.change(old, new)
            else:
                edit.add(new)
        return edit

    @property
    def fresh(self) -> list[Break]:
        return [*self.added, *self.changed]

    def applied_to(self, stored: Iterable[Break]) -> list[Break]:
        return [*(old for old in stored if old.pk not in self.replaced), *self.copies, *self.fresh]

    def add(self, new: Break) -> None:
        self.added.append(new)
        self.summary.added.append(describe_break(new))

    def change(self, old: Break, new: Break) -> None:
        if (_when(old), old.length) == (_when(new), new.length):
            self.summary.unchanged += 1
            return
        self.replaced.add(old.pk)
        self.changed.append(
            Break(pk=old.pk, days=new.days, date=new.date, start=new.start, length=new.length)
        )
        was = write_length(old.length) if _when(old) == _when(new) else describe_break(old)
        self.summary.changed.append(f"{describe_break(new)} (was {was})")

    def add_weekly(self, new: Break, same_start: Sequence[Break]) -> None:
        """Put it in place of the stored breaks with its start, on its own days only."""
        days = new.days or 0
        sharing = [old for old in same_start if days & (old.days or 0)]
        differing = [old for old in sharing if old.length != new.length]
        covered = 0
        for old in sharing:
            covered |= days & (old.days or 0)
        if covered == days and not differing:
            self.summary.unchanged += 1
            return
        self._take_days(same_start, days)
        self.added.append(new)
        if covered != days:
            self.summary.added.append(describe_break(_on_days(new, days & ~covered)))
        for old in differing:
            shared = _on_days(new, days & (old.days or 0))
            self.summary.changed.append(f"{describe_break(shared)} (was {write_length(old.length)})")

    def _take_days(self, same_start: Iterable[Break], days: int) -> None:
        """Of those that are left with the same days, the longest is what was on offer."""
        longest: dict[int, Break] = {}
        for old in sorted(same_start, key=attrgetter("length")):
            if old.days:
                self.replaced.add(old.pk)
                longest[old.days & ~days] = old
        self.copies += [_on_days(old, left) for left, old in longest.items() if left]


def _when(offered: Break) -> tuple[object, ...]:
    return offered.days, offered.date, offered.start


def _on_days(weekly: Break, days: int) -> Break:
    return Break(days=days, start=weekly.start, length=weekly.length)
