"""Storing a table of advertisements. A row with the title and length of a stored one changes it."""

from collections.abc import Iterator, Sequence
from copy import copy
from difflib import get_close_matches
from functools import partial

from scheduler.formats.reading.advertisements import Listed
from scheduler.formats.spelling import name_key
from scheduler.formats.tables.rows import Fault, FaultyRows
from scheduler.models import Advertisement, Advertiser, Standing
from scheduler.workflows import change_log
from scheduler.workflows.advertising import rotation
from scheduler.workflows.advertising.advertisements import TERMS, describe, store, why_unused
from scheduler.workflows.files.loading_requests import ByName, by_name, meant_by, or_default
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary
from scheduler.workflows.saving.bulk import Write

_LABELS = TERMS | {
    "title": "title",
    "cart": "cart",
    "script": "script",
    "audio_id": "audio",
    "status": "approval",
}


def work_out_advertisements(snapshot: Snapshot, table: Sequence[Listed]) -> Batch:
    advertisers, current = by_name(snapshot), Advertisement.objects.current()
    stored = {(old.advertiser_id, old.title.casefold(), old.length): old for old in snapshot.rows(current)}
    digests = dict(current.values_list("pk", "audio__digest"))
    changes, faults, saving = Summary(), [], []
    for row in table:
        try:
            advertiser = _advertiser(row.advertiser, advertisers)
        except ValueError as error:
            faults.append(Fault(row.row, "advertiser", str(error)))
            continue
        old = stored.get((advertiser.pk, row.fields["title"].casefold(), row.fields["length"]))
        new = copy(old) if old else Advertisement()
        new.advertiser, new.status = advertiser, Standing.APPROVED
        for name, value in row.fields.items():
            if name != "audio":
                setattr(new, name, or_default(new, name, value))
            elif not old or digests.get(old.pk) != value.digest:
                new.audio = copy(value)
        if new.first_day and new.last_day and new.last_day < new.first_day:
            faults.append(Fault(row.row, "last_day", "The last day is before the first day."))
        has_new_audio = "audio" in row.fields and not new.audio_id
        differences = [
            label
            for name, label in _LABELS.items()
            if old and (getattr(old, name) != getattr(new, name) or (name == "audio_id" and has_new_audio))
        ]
        if old and not differences:
            changes.unchanged += 1
            continue
        saving.append((new, old))
        (changes.changed if old else changes.added).append(
            describe(new) + (f": {', '.join(differences)}" if old else "")
        )
    if faults:
        raise FaultyRows(faults)
    changes.warnings += why_unused([new for new, _ in saving])

    def writes() -> Iterator[Write]:
        yield from (partial(store, new, old) for new, old in saving)
        yield partial(rotation.follow_changes, {new.advertiser_id for new, _ in saving})
        yield partial(change_log.note_batch, "Advertisements", changes, snapshot.channel, overtakes=False)

    return Batch(changes, writes())


def _advertiser(name: str, advertisers: ByName) -> Advertiser:
    """A misspelt name would leave slots without their advertisement, so none is created."""
    if not (found := meant_by(name, advertisers)):
        near = get_close_matches(name_key(name), advertisers, n=1)
        hint = f"Is it “{advertisers[near[0]][0]}”?" if near else "Add it, or load its requests, first."
        raise ValueError(f"There is no advertiser “{name}”. {hint}")
    if len(found) > 1:
        raise ValueError(f"“{name}” could be “{found[0]}” or “{found[1]}”. Write the name exactly.")
    if found[0].archived:
        raise ValueError(f"{found[0]} is archived.")
    return found[0]
