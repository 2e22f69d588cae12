"""What a channel's week says of each day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, F, Q, Sum
from django.template.defaultfilters import pluralize

from allocation.intervals import total
from scheduler.models import Channel, Schedule, Share, Status
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.ledger.weeks import still_missed
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.review import lost_edits
from scheduler.workflows.station.day_inputs import DayInputs, inputs_for


@dataclass(frozen=True)
class BoardDay:
    inputs: DayInputs
    latest: Schedule | None  # the newest version that has not been discarded or replaced
    approved: Schedule | None
    edited: Schedule | None  # the newest version that was copied or changed by hand
    undoing: str  # a warning, if the latest version would undo that
    counts: dict[str, Any]  # of the latest version's shares
    lacks: list[empty_slots.Lack]  # slots of that version that have no advertisement

    @property
    def date(self) -> date:
        return self.inputs.day.date

    @property
    def offered(self) -> int:
        return total(self.inputs.offered)

    @property
    def is_over(self) -> bool:
        return self.inputs.day.seconds_gone() >= self.inputs.day.length

    @property
    def is_out_of_date(self) -> bool:
        return self.latest is not None and not self.inputs.is_basis_of(self.latest)

    @property
    def draft(self) -> Schedule | None:
        """The draft that could be approved now."""
        is_draft = self.latest and self.latest.status == Status.DRAFT
        return self.latest if is_draft and not self.is_out_of_date else None

    def attention(self) -> Iterator[str]:
        if self.is_over:
            return
        if self.latest and self.latest.status == Status.FAILED:
            yield f"Planning failed: {self.latest.note}"
        if self.approved and (change := out_of_date.find(self.approved, self.inputs)):
            step = "Approve the new draft" if self.draft else "Plan the day again"
            yield f"The approved version is out of date. {change.causes} {step}."
        elif self.latest and self.latest.status == Status.DRAFT and self.is_out_of_date:
            change = out_of_date.find(self.latest, self.inputs)
            yield f"The draft is out of date. {change.causes if change else ''} Plan the day again."
        if self.inputs.requests and not self.offered and not self.inputs.blocks:
            yield "No breaks on this day"
        if count := sum(lack.slots for lack in self.lacks):
            yield f"{count:,} slot{pluralize(count, ' has,s have')} no approved advertisement"
        if self.undoing:
            yield self.undoing
        if partial := sum(day_request.partial for day_request in self.inputs.requests):
            yield (
                f"{partial} advertiser{pluralize(partial, ' has,s have')} two requests that reach into this "
                "day and ask for different lengths. Only the one for this date is planned."
            )
        if count := self.counts.get("broken", 0):
            yield f"{count} promise{pluralize(count)} cannot be kept in full"
        if count := self.counts.get("without", 0):
            yield f"{count} advertiser{pluralize(count)} without airtime"
        if count := self.counts.get("short", 0):
            yield f"{count} advertiser{pluralize(count)} below the guaranteed minimum"


def notes_on(days: Sequence[BoardDay]) -> list[tuple[str, list[BoardDay]]]:
    """Each matter that needs attention, once, with the days that it concerns."""
    notes = defaultdict(list)
    for day in days:
        for matter in day.attention():
            notes[matter].append(day)
    return list(notes.items())


def board_days(channel: Channel, dates: Sequence[date]) -> list[BoardDay]:
    versions = channel.schedules.for_lists().filter(date__in=dates)
    latest: dict[date, Schedule] = {}
    approved: dict[date, Schedule] = {}
    for schedule in versions.exclude(status__in=[Status.DISCARDED, Status.SUPERSEDED]):
        latest.setdefault(schedule.date, schedule)
        if schedule.status == Status.APPROVED:
            approved[schedule.date] = schedule
    # A failure that came before the approval has been dealt with.
    for on, schedule in approved.items():
        failed = latest[on].status == Status.FAILED
        if failed and schedule.approved_at and latest[on].created_at < schedule.approved_at:
            latest[on] = schedule

    shares = Share.objects.filter(schedule__in=list(latest.values())).values("schedule__date")
    counted = shares.annotate(
        sold=Sum("airtime"),
        without=Count("pk", filter=Q(airtime=0, is_waiting=False, filler=False) & ~Q(due=0)),
        waiting=Count("pk", filter=Q(is_waiting=True)),
        short=Count("pk", filter=Q(airtime__lt=F("minimum"))),
    )
    counts: dict[date, dict[str, Any]] = {row["schedule__date"]: dict(row) for row in counted}
    for share in still_missed(channel, latest.values()):
        counts[share.schedule.date]["broken"] = counts[share.schedule.date].get("broken", 0) + 1
    lacks = {schedule.date: own for schedule, own in empty_slots.lacks_in(latest.values()).items()}
    inputs = inputs_for(channel, dates)
    edited = lost_edits.edited_versions(channel, dates)
    warnings = lost_edits.undone_by(latest.values()) if edited else {}
    undoing = {draft.date: warning for draft, warning in warnings.items()}
    return [
        BoardDay(
            inputs[on],
            latest.get(on),
            approved.get(on),
            edited.get(on),
            undoing.get(on, ""),
            counts.get(on, {}),
            lacks.get(on, []),
        )
        for on in dates
    ]
