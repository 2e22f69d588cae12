"""Looking at a schedule: the review page and the printable log."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from allocation.intervals import merge
from scheduler import wording
from scheduler.clock import ONE_DAY
from scheduler.models import Party, Schedule, Slot, Status
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.planning.day_picture import draw
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.weeks import still_missed, week_of
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.publishing.notices import differences
from scheduler.workflows.review import lost_edits


@operators_only
def review(request: SignedIn, pk: int) -> HttpResponse:
    schedule = _find(pk)
    days = schedule.channel.schedules.for_lists().having([Status.DRAFT, Status.APPROVED])
    near = schedule.channel.blocks.touching(schedule.date, schedule.date + ONE_DAY)
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "moved": request.GET.get("at", ""),
        "has_pins": schedule.status == Status.FAILED
        and schedule.channel.pins.filter(date=schedule.date).exists(),
        "has_begun": schedule.day.seconds_gone() >= 0,
        "blocks": [block for block in near if block.parts_in(schedule.day)],
        "before": days.filter(date=schedule.date - ONE_DAY).first(),
        "after": days.filter(date=schedule.date + ONE_DAY).first(),
    }
    if schedule.audit:
        context |= _findings(schedule, request.GET.get("advertiser", ""))
    return render(request, "planning/day/review.html", context)


def _findings(schedule: Schedule, chosen_id: str) -> dict[str, Any]:
    slots = list(schedule.slots.select_related("advertiser"))
    shares = sorted(schedule.shares.select_related("advertiser"), key=lambda s: str(s.party).casefold())
    missed = still_missed(schedule.channel, [schedule])
    for share in shares:
        if share.misses_promise and share not in missed:  # shown as it now stands, and not saved
            share.is_cut, share.due, share.reason = False, share.airtime // share.spot, ""
    chosen = [share for share in shares if str(share.advertiser_id) == chosen_id]
    names = {share.name for share in chosen}
    wanted = merge((a, b) for entry in schedule.asked if entry["name"] in names for a, b in entry["windows"])
    pinned = set(schedule.channel.pins.filter(date=schedule.date).values_list("advertiser_id", "start"))
    measures, weeks = schedule.audit["measures"], _weeks(schedule)
    heard, asking = wording.heard_and_asking(shares)
    unpromised = [share for share in shares if not share.promised]
    is_shared = any(not share.filler for share in unpromised)
    has_minimums = any(share.minimum for share in unpromised)
    is_in_use = schedule.status in (Status.DRAFT, Status.APPROVED)
    why = is_in_use and out_of_date.why(schedule)
    return {
        "why_out_of_date": why,
        "can_edit": schedule.status == Status.DRAFT and not why,
        "lacking": is_in_use
        and schedule.day.seconds_gone() < schedule.day.length
        and empty_slots.warnings([schedule]).get(schedule),
        "undoing": lost_edits.undone_by([schedule]).get(schedule),
        "before_planning": lost_edits.before_planning(schedule),
        "measures": measures,
        "is_shared": is_shared,
        "closeness": wording.closeness(schedule.audit, shares) if is_shared else "",
        "shortfall": wording.shortfall(measures) if has_minimums else "",
        "promises": wording.promises(shares),
        "misses_promise": any(share.misses_promise for share in shares),
        "sold": sum(slot.length for slot in slots),
        "slot_count": len(slots),
        "all_spots": all(share.spot for share in shares if share.airtime),
        "shares": [(share, weeks.get(share.party)) for share in shares],
        "most_airtime": max((max(share.airtime, share.fair_share or 0) for share in shares), default=0),
        "heard": heard,
        "asking": asking,
        "waiting": len({s.advertiser_id for s in shares if s.is_waiting} - {s.advertiser_id for s in slots}),
        "unhappy": [share for share in shares if share.is_short],
        "chosen": chosen[0].advertiser if chosen else None,
        "last_change": schedule.undo_steps[-1]["words"] if schedule.undo_steps else "",
        "rows": draw(schedule, slots, pinned, wanted),
        **_against_approved(schedule, slots),
    }


def _weeks(schedule: Schedule) -> dict[Party, Tally]:
    """What each order comes to in the week, with this version for its day."""
    if not schedule.uncut:
        return {}
    week = week_of(schedule.channel, schedule.date, with_drafts=True, instead=[schedule])
    return {t.request.party: t for t in week if t.number and schedule.date in t.counts_on}


def _against_approved(schedule: Schedule, slots: list[Slot]) -> dict[str, Any]:
    approved = schedule.channel.schedules.approved().for_lists().filter(date=schedule.date).first()
    if approved is None or approved == schedule:
        return {}
    return {"approved": approved, "changes": differences(approved.slots.select_related("advertiser"), slots)}


@operators_only
def log(request: SignedIn, pk: int) -> HttpResponse:
    schedule = _find(pk)
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "slots": list(schedule.slots.whole()),
        "openers": {start for start, _ in schedule.breaks},
        "out_of_date": out_of_date.among([schedule]) if schedule.status == Status.APPROVED else [],
    }
    return render(request, "planning/day/log.html", context)


def _find(pk: int) -> Schedule:
    return get_object_or_404(Schedule.objects.select_related("channel", "created_by", "approved_by"), pk=pk)
