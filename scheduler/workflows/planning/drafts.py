"""Turning audited slots into a draft's rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from allocation import Problem, audit
from allocation.intervals import total
from scheduler.models import Schedule, Share, Slot, Status
from scheduler.timing import Timing
from scheduler.workflows.planning import turns
from scheduler.workflows.planning.problems import DayProblem, Slots, bare_problem
from scheduler.workflows.saving import bulk

TOO_LATE = "The requested times had already aired when this day was planned again."

TWO_REQUESTS = (
    "Two requests reach into this broadcast day. They ask for different lengths, so only the one for this "
    "date is planned. To be heard in the hours of both, give them the same length."
)


@dataclass(frozen=True)
class DraftRows:
    """Audited slots as the rows of a draft. Working these out is slow, and needs no lock."""

    day_problem: DayProblem
    findings: dict[str, Any]
    shares: list[Share]
    slots: set[tuple[int, int, int]]  # advertiser, start and end


def build_rows(day_problem: DayProblem, slots: Slots, findings: dict[str, Any]) -> DraftRows:
    aired = {
        name: [*day_problem.carried.get(name, ()), *slots.get(name, ())]
        for name in {*slots, *day_problem.carried}
    }
    return DraftRows(
        day_problem,
        {key: value for key, value in findings.items() if key != "slots"},
        list(_shares(day_problem, aired, findings)),
        {(day_problem.advertisers[name].pk, start, end) for name, own in aired.items() for start, end in own},
    )


def write_draft(schedule: Schedule, rows: DraftRows) -> None:
    """The caller holds the transaction, so a draft appears whole or not at all."""
    inputs = rows.day_problem.inputs
    clock = inputs.day.clock
    schedule.status, schedule.time_zone, schedule.day_start = Status.DRAFT, clock.zone, clock.day_start
    schedule.fingerprint, schedule.timing = inputs.fingerprint, Timing.of(inputs.day).to_dict()
    schedule.problem, schedule.audit = rows.day_problem.problem.to_dict(), rows.findings
    schedule.save()

    schedule.shares.all().delete()
    for share in rows.shares:
        share.schedule = schedule
    Share.objects.bulk_create(rows.shares)
    write_slots(schedule, rows.slots)


def write_slots(schedule: Schedule, slots: set[tuple[int, int, int]]) -> None:
    """Give a schedule these slots. Only the rows that differ are written, as few do after an edit."""
    stored = {row[1:]: row[0] for row in schedule.slots.values_list("pk", "advertiser_id", "start", "end")}
    bulk.deleting(Slot, (pk for slot, pk in stored.items() if slot not in slots))()
    Slot.objects.bulk_create(
        Slot(schedule_id=schedule.pk, advertiser_id=advertiser_id, start=start, end=end)
        for advertiser_id, start, end in sorted(slots - stored.keys())
    )


def _shares(day_problem: DayProblem, slots: Slots, findings: dict[str, Any]) -> Iterator[Share]:
    asked, reports = _whole_day(day_problem, slots, findings)
    usable = {name: report["usable"] for name, report in reports.items()}
    shortfalls = turns.shortfalls(asked, slots, usable)
    partial = {each.request.advertiser.name for each in day_problem.inputs.requests if each.partial}
    for name in sorted({*reports, *slots}):
        airtime, found = total(slots.get(name, ())), findings["advertisers"].get(name, {})
        reason = found["reason"]["text"] if found.get("reason") else ""
        if day_problem.settled_until and not found.get("usable"):
            cause = None if airtime else reports.get(name, {}).get("reason")
            reason = "" if cause is None else TOO_LATE if cause["code"] == "not_placed" else cause["text"]
        yield Share(
            advertiser=day_problem.advertisers[name],
            name=name,
            usable=max(airtime, usable.get(name, 0)),
            minimum=found.get("floor", 0),
            airtime=airtime,
            shortfall=shortfalls.get(name, 0),
            reason=f"{reason} {TWO_REQUESTS}".strip() if name in partial else reason,
        )


def _whole_day(
    day_problem: DayProblem, slots: Slots, findings: dict[str, Any]
) -> tuple[Problem, dict[str, Any]]:
    """The day as it was asked for, and the audit's report on each advertiser.

    The problem of a day on air leaves out the time that has gone, so only such a day needs a second audit.
    """
    if not day_problem.settled_until:
        return day_problem.problem, findings["advertisers"]
    asked = bare_problem(day_problem.inputs)
    verdict = audit(asked, {entry.name: slots.get(entry.name, ()) for entry in asked.advertisers})
    return asked, verdict.to_dict()["advertisers"]
