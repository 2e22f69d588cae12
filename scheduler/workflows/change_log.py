"""The Changes page's log. A workflow notes a change in its own transaction, so both are saved or neither."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, time

from django.utils import timezone

from scheduler.display_style import dated, timed
from scheduler.models import Advertiser, Channel, TrailEntry
from scheduler.workflows.saving.batches import Summary

MOST_LINES = 50

_actor: ContextVar[int | None] = ContextVar("actor", default=None)


@contextmanager
def acting_as(user_id: int | None) -> Iterator[None]:
    token = _actor.set(user_id)
    try:
        yield
    finally:
        _actor.reset(token)


def note(text: str, channel: Channel | None = None, overtakes: Advertiser | bool = False) -> None:
    """`overtakes` marks a change to what days are planned from: one advertiser's part of it, or any."""
    TrailEntry.objects.create(
        at=timezone.now(),
        user_id=_actor.get(),
        channel=channel,
        text=text,
        overtakes=bool(overtakes),
        advertiser=overtakes if isinstance(overtakes, Advertiser) else None,
    )


def note_again(subject: str, text: str, channel: Channel) -> None:
    """In place of the entries that begin with `subject`. The agenda notices only a new row."""
    TrailEntry.objects.filter(channel=channel, text__startswith=subject).delete()
    note(f"{subject} {text}", channel)


def note_batch(kind: str, changes: Summary, channel: Channel, overtakes: bool = True) -> None:
    lists = {"Added": changes.added, "Changed": changes.changed, "Removed": changes.removed}
    if lines := [f"{verb} {line}" for verb, found in lists.items() for line in found[:MOST_LINES]]:
        note("\n".join([f"{kind}: {changes}.", *lines, *changes.displaced[:MOST_LINES]]), channel, overtakes)


def note_settings(
    subject: str,
    before: object,
    after: object,
    labels: Mapping[str, str],
    channel: Channel | None = None,
    overtakes: Advertiser | bool = False,
) -> None:
    """Note each of the labelled fields that differs, with its old and new value."""
    changed = [name for name in labels if getattr(before, name) != getattr(after, name)]
    if lines := [f"{labels[name]} from {_shown(before, name)} to {_shown(after, name)}" for name in changed]:
        note(f"Changed {subject}: {'; '.join(lines)}.", channel, overtakes)


def _shown(row: object, name: str) -> str:
    """A field as its form shows it."""
    label_of_choice = getattr(row, f"get_{name}_display", None)
    value = label_of_choice() if label_of_choice else getattr(row, name)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = ", ".join(map(str, value))
    elif isinstance(value, date):
        value = dated(value)
    elif isinstance(value, time):
        value = timed(value)
    return f"“{value}”" if value not in (None, "") else "none"
