"""Adding, changing and removing a channel's breaks."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from functools import partial
from itertools import islice

from django.db.models import Q

from scheduler.clock import DAY, ONE_DAY, seconds_after_midnight
from scheduler.display_style import dated, timed
from scheduler.errors import Refused
from scheduler.formats.reading.breaks import describe_break
from scheduler.formats.spelling import LONG_LENGTH, looks_misread, time_of
from scheduler.models import Break, Channel, weekdays
from scheduler.wording import counted
from scheduler.workflows import change_log
from scheduler.workflows.saving import batches, bulk
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary
from scheduler.workflows.station.break_checks import BreakDays, check_hourly_limit, doubts, too_short_to_sell
from scheduler.workflows.station.break_edits import Edit

MOST_BREAKS = 5_000  # every week, and on any one date: working out a day goes through them all
MOST_COMING = 200_000  # dated breaks from today on
_STARTS_SHOWN = 6


class Overwrites(Refused):
    """Adding breaks would give stored ones another length."""

    def __init__(self, changed: list[str]) -> None:
        super().__init__("Some of these breaks already exist with another length.")
        self.changed = changed


def save_breaks(channel: Channel, breaks: Iterable[Break]) -> Summary:
    """Add breaks as a file does. One with the same days and start as a stored one gives that its length."""
    return batches.save(channel, partial(work_out_breaks, breaks=list(breaks)))


def add_weekly(channel: Channel, breaks: Sequence[Break], overwrite: bool) -> Summary:
    """A stored break with the same start and another length gives way on the days that the two share."""

    def work_out(snapshot: Snapshot) -> Batch:
        stored, edit = stored_breaks(snapshot), Edit()
        by_start = defaultdict(list)
        for old in stored:
            by_start[old.start].append(old)
        for new in breaks:
            edit.add_weekly(new, by_start[new.start])
        batch = _saving(snapshot, stored, edit, refuse_doubts=True)
        if batch.changes.changed and not overwrite:
            raise Overwrites(batch.changes.changed)
        return batch

    return batches.save(channel, work_out)


def add_dated(channel: Channel, new: Break, keep_weekly: bool, overwrite: bool) -> Summary:
    """Add a break to one day. Keeping that day's weekly breaks takes a dated copy of each."""

    def work_out(snapshot: Snapshot) -> Batch:
        stored = stored_breaks(snapshot, [new])
        days = BreakDays(snapshot.channel.day_start, stored)
        day = days.day_of(new)
        copying = keep_weekly and day not in days.dated
        edit = Edit.adding([new], stored)
        edit.copies = [copy for copy in days.dated_copies(day) if copy.start != new.start] if copying else []
        batch = _saving(snapshot, stored, edit, refuse_doubts=True)
        if batch.changes.changed and not overwrite:
            raise Overwrites(batch.changes.changed)
        if edit.copies:
            batch.changes.notes.append(
                f"{dated(day)} keeps its {_weekly(len(edit.copies))}, copied to that date. "
                "Later changes to the weekly breaks will not apply to that day."
            )
        elif day in days.dated and days.weekly_on(day):
            batch.changes.notes.append(
                f"{dated(day)} already had dated breaks in place of its weekly ones. They stay as they are."
            )
        return batch

    return batches.save(channel, work_out)


def change_breaks(
    channel: Channel, chosen: Sequence[Break], start: time, length: int | None, days: int | None = None
) -> Summary:
    """Move the first to `start`, and the others by as much. Given no length or days, each keeps its own."""

    def work_out(snapshot: Snapshot) -> Batch:
        stored, edit = stored_breaks(snapshot, chosen), Edit()
        current = {old.pk: old for old in stored}
        if any(each.pk not in current for each in chosen):
            raise Refused("Some of these breaks have just been removed. Choose again.")
        shift = seconds_after_midnight(start) - seconds_after_midnight(current[chosen[0].pk].start)
        for old in (current[each.pk] for each in chosen):
            edit.change(old, _moved(old, shift, length or old.length, days))
        batch = _saving(snapshot, stored, edit, refuse_doubts=True)
        moved = [new for new in edit.changed if new.start != current[new.pk].start]
        batch.changes.warnings += _small_hours(snapshot.channel, stored, moved)
        return batch

    return batches.save(channel, work_out)


def _moved(old: Break, shift: int, length: int, days: int | None) -> Break:
    """One that is moved past midnight changes its day too."""
    later, seconds = divmod(seconds_after_midnight(old.start) + shift, DAY)
    new = Break(start=time_of(seconds), length=length)
    if old.date:
        new.date = old.date + later * ONE_DAY
    else:
        new.days = weekdays.shifted(days or old.days or 0, later)
    return new


def work_out_breaks(snapshot: Snapshot, breaks: Sequence[Break]) -> Batch:
    stored = stored_breaks(snapshot, breaks)
    batch = _saving(snapshot, stored, Edit.adding(breaks, stored), refuse_doubts=False)
    batch.changes.warnings += _small_hours(snapshot.channel, stored, breaks)
    return batch


def stored_breaks(snapshot: Snapshot, near: Iterable[Break] = ()) -> list[Break]:
    """The weekly breaks, the coming dated ones, and past ones as far back as those that are `near`."""
    first = min([snapshot.channel.clock.today(), *(other.date for other in near if other.date)]) - ONE_DAY
    return snapshot.rows(snapshot.channel.breaks.filter(Q(date=None) | Q(date__gte=first)))


def _saving(snapshot: Snapshot, stored: list[Break], edit: Edit, refuse_doubts: bool) -> Batch:
    snapshot.channel.refuse_if_archived()
    channel, changes, after = snapshot.channel, edit.summary, edit.applied_to(stored)
    added = [*edit.copies, *edit.added]
    _check_count(channel, after, added if len(after) > len(stored) else [])
    found = doubts(channel, after, edit.fresh)
    if found and refuse_doubts:
        raise Refused(found[0])
    check_hourly_limit(channel, after)
    changes.warnings += [
        *(f"{describe_break(new)}: {LONG_LENGTH}" for new in edit.fresh if looks_misread(new.length)),
        *too_short_to_sell(channel, edit.fresh),
        *found,
    ]
    changes.displaced += _displaced(
        BreakDays(channel.day_start, stored), BreakDays(channel.day_start, after), channel.clock.today()
    )
    if added and channel.sells_whole_day and not stored:
        changes.notes.append(f"With these breaks, {channel} no longer sells its whole day.")

    def writes() -> Iterator[bulk.Write]:
        for new in [*added, *edit.changed]:
            new.channel_id = channel.pk
        # Changed rows are deleted and put back under their keys, since one may take another's start.
        yield bulk.deleting(Break, edit.replaced)
        yield bulk.updating(Break, edit.changed, ["length"])
        yield bulk.inserting(Break, added)
        if added:
            yield partial(_stop_selling_whole_day, channel)
        yield partial(change_log.note_batch, "Breaks", changes, channel)

    return Batch(changes, writes())


def _stop_selling_whole_day(channel: Channel) -> None:
    Channel.objects.filter(pk=channel.pk).update(sells_whole_day=False)


def _check_count(channel: Channel, after: list[Break], added: list[Break]) -> None:
    """Refuse only a change that adds breaks, so that a channel already over a limit can be put right."""
    counts, today = Counter(other.date for other in after), channel.clock.today()
    grown = dict.fromkeys(new.date for new in added)
    for on in grown:
        if counts[on] > MOST_BREAKS:
            what = f"breaks on {dated(on)}" if on else "weekly breaks"
            raise Refused(f"{channel} would have {counts[on]:,} {what}, and the limit is {MOST_BREAKS:,}.")
    coming = sum(count for on, count in counts.items() if on and on >= today)
    if coming > MOST_COMING and any(on and on >= today for on in grown):
        raise Refused(
            f"{channel} would have {coming:,} dated breaks from today on, and the limit is {MOST_COMING:,}."
        )


def _displaced(before: BreakDays, after: BreakDays, today: date) -> Iterator[str]:
    """The weekly breaks that give way: on days that get their first dated break, or new on such days."""
    new_weekly = [
        {start: length for start, length in now.items() if start not in was}
        for was, now in zip(before.weekly, after.weekly, strict=True)
    ]
    for day, own in sorted(after.dated.items()):
        if day in before.dated and day < today:
            continue
        weekly = new_weekly[day.weekday()] if day in before.dated else after.weekly_on(day)
        if count := len(weekly) - sum(start in weekly for start in own):
            shown = [timed(at) for at in islice((at for at in weekly if at not in own), _STARTS_SHOWN)]
            more = f" and {count - len(shown)} more" if count > len(shown) else ""
            yield f"On {dated(day)}, dated breaks replace {_weekly(count)}: {', '.join(shown)}{more}."


def _small_hours(channel: Channel, stored: list[Break], breaks: Sequence[Break]) -> list[str]:
    """Warn where a dated break before the day's start is all that replaces the day before's pattern."""
    both = [*stored, *breaks]
    if all(other.date for other in both):
        return []
    filled = {other.date for other in both if other.start >= channel.day_start}
    known = {(old.date, old.start) for old in stored}
    early = [new for new in breaks if new.start < channel.day_start and (new.date, new.start) not in known]
    return [
        f"Dated breaks before {timed(channel.day_start)} on {dated(on + ONE_DAY)} belong to the "
        f"broadcast day of {dated(on)}, and replace all of its weekly breaks."
        for on in sorted({new.date - ONE_DAY for new in early if new.date} - filled)
    ]


def remove_breaks(channel: Channel, break_ids: Iterable[int]) -> Summary:
    """Approved schedules lose nothing by this: each keeps its own copy of the day's breaks."""
    chosen = Break.objects.filter(channel=channel).in_bulk(list(break_ids))

    def work_out(snapshot: Snapshot) -> Batch:
        channel, stored = snapshot.channel, stored_breaks(snapshot, chosen.values())
        snapshot.channel.refuse_if_archived()
        gone = [old for old in stored if old.pk in chosen]
        left = BreakDays(channel.day_start, (old for old in stored if old.pk not in chosen))
        changes = Summary(removed=[describe_break(old) for old in gone])
        for day in sorted({left.day_of(old) for old in gone if old.date} - left.dated.keys()):
            if weekly := left.weekly_on(day):
                changes.notes.append(
                    f"{dated(day)} has no dated breaks left, so it goes back to its {_weekly(len(weekly))}."
                )
        writes: list[bulk.Write] = [
            bulk.deleting(Break, [old.pk for old in gone]),
            partial(_stop_selling_whole_day, channel),
            partial(change_log.note_batch, "Breaks", changes, channel),
        ]
        return Batch(changes, writes if gone else [])

    return batches.save(channel, work_out)


def _weekly(count: int) -> str:
    return counted(count, "weekly break")
