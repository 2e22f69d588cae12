"""Turning audited slots into a draft's rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, cast

from allocation import audit
from allocation.auditing.reasons import WAITING
from allocation.intervals import Interval, total
from scheduler.clock_times import Timing
from scheduler.models import Party, Schedule, Share, Slot, Status
from scheduler.models.people import LINE_KEY
from scheduler.models.schedules import SLOT_ROW, Entry, Findings, SlotRow
from scheduler.workflows.planning.day_on_air import Slots
from scheduler.workflows.planning.engine_advertisers import Quota, Quotas, as_asked, bare_problem
from scheduler.workflows.planning.engine_input import DayProblem, Standing, with_standings
from scheduler.workflows.saving import bulk
from scheduler.workflows.station.day_inputs import DayRequest

TOO_LATE = "The requested times had already aired when this day was planned again."

TWO_REQUESTS = (
    "Two requests reach into this broadcast day. They ask for different lengths, so only the one for this "
    "date is planned. To be heard in the hours of both, give them the same length."
)


@dataclass(frozen=True)
class DraftRows:
    """Audited slots as the rows of a draft. Working these out is slow, and needs no lock."""

    day_problem: DayProblem
    findings: Findings
    shares: list[Share]
    slots: set[SlotRow]
    uncut: list[Entry]


def build_rows(
    day_problem: DayProblem, slots: Slots, findings: dict[str, Any], standings: Mapping[Party, Standing]
) -> DraftRows:
    parties, inputs, carried = day_problem.names.parties, day_problem.inputs, day_problem.carried
    aired = {name: [*carried.get(name, ()), *slots.get(name, ())] for name in {*slots, *carried}}
    numbered = (each.request.party for each in inputs.requests if each.request.number)
    cut_down = day_problem.narrowed | {day_problem.names.of[party] for party in numbered}
    return DraftRows(
        day_problem,
        cast(Findings, {key: value for key, value in findings.items() if key != "slots"}),
        list(_shares(day_problem, aired, findings, standings)),
        {slot_row(parties[name], span) for name, own in aired.items() for span in own},
        [entry for entry in as_asked(inputs) if entry["name"] in cut_down] if cut_down else [],
    )


def slot_row(party: Party, span: Interval) -> SlotRow:
    return party.advertiser.pk, party.campaign, *span, party.line


def write_draft(schedule: Schedule, rows: DraftRows) -> None:
    """The caller holds the transaction, so a draft appears whole or not at all."""
    inputs = rows.day_problem.inputs
    clock = inputs.day.clock
    schedule.status, schedule.time_zone, schedule.day_start = Status.DRAFT, clock.zone, clock.day_start
    schedule.fingerprint, schedule.timing = inputs.fingerprint, Timing.of(inputs.day).to_dict()
    schedule.problem, schedule.audit = rows.day_problem.problem.to_dict(), rows.findings
    schedule.uncut = rows.uncut
    schedule.save()

    schedule.shares.all().delete()
    for share in rows.shares:
        share.schedule = schedule
    Share.objects.bulk_create(rows.shares)
    write_slots(schedule, rows.slots)


def write_slots(schedule: Schedule, slots: set[SlotRow]) -> None:
    """Give a schedule these slots. Only the rows that differ are written, as few do after an edit."""
    rows = schedule.slots.values_list("pk", *SLOT_ROW)
    stored = {row[1:]: row[0] for row in rows}
    bulk.deleting(Slot, (pk for slot, pk in stored.items() if slot not in slots))()
    requests = {row[1:]: row[0] for row in schedule.shares.values_list("request", *LINE_KEY)}
    added = [Slot(**dict(zip(SLOT_ROW, row, strict=True))) for row in sorted(slots - stored.keys())]
    for slot in added:
        slot.schedule_id, slot.request_id = schedule.pk, requests.get(slot.line_key)
    bulk.inserting(Slot, added)()


def _shares(
    day_problem: DayProblem, slots: Slots, findings: dict[str, Any], standings: Mapping[Party, Standing]
) -> Iterator[Share]:
    reports = (
        _whole_day(day_problem, slots, standings) if day_problem.settled_until else findings["advertisers"]
    )
    usable = {name: report["usable"] for name, report in reports.items()}
    requests = {day_problem.names.of[each.request.party]: each for each in day_problem.inputs.requests}
    for name in sorted({*requests, *slots}):
        airtime, found = total(slots.get(name, ())), findings["advertisers"].get(name, {})
        reason = found["reason"]["text"] if found.get("reason") else ""
        if day_problem.settled_until and not found.get("usable"):
            cause = None if airtime else reports.get(name, {}).get("reason")
            reason = "" if cause is None else TOO_LATE if cause["code"] == "not_placed" else cause["text"]
        party = day_problem.names.parties[name]
        share = Share(
            advertiser=party.advertiser,
            campaign=party.campaign,
            line=party.line,
            name=name,
            usable=max(airtime, usable.get(name, 0)),
            minimum=found.get("floor", 0),
            airtime=airtime,
            reason=reason,
            fair_share=found.get("fair_share"),
        )
        if name in requests:
            _describe_request(share, requests[name], day_problem.quotas)
        if standing := standings.get(party):
            share.balance, share.fair_share = standing.balance, standing.fair_share
            share.shortfall = 0 if share.promised else standing.due - airtime
            share.is_waiting = reason == WAITING.text
        yield share


def _describe_request(share: Share, day_request: DayRequest, quotas: Quotas) -> None:
    request = day_request.request
    quota = quotas.get(request.party, Quota())
    share.min_length, share.whole_spots = request.min_length, request.whole_spots
    share.request_id, share.promised, share.filler = request.pk, request.promised, request.filler
    if request.number:
        due = quota.spots if request.promised else quota.spots + quota.spare
        share.is_cut, share.reason = bool(quota.cut), quota.cut or share.reason
        share.due = min(due, request.max_total // request.min_length) if request.max_total else due
    if day_request.partial:
        share.reason = f"{share.reason} {TWO_REQUESTS}".strip()


def _whole_day(day_problem: DayProblem, slots: Slots, standings: Mapping[Party, Standing]) -> Any:
    """The audit's report on each advertiser, for a day on air, whose problem leaves out the time gone."""
    asked = with_standings(bare_problem(day_problem.inputs, day_problem.quotas), day_problem.names, standings)
    verdict = audit(asked, {entry.name: slots.get(entry.name, ()) for entry in asked.advertisers})
    return verdict.to_dict()["advertisers"]
