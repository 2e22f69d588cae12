"""Looking at a schedule: the review page and the printable log."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scheduler import wording
from scheduler.clock import ONE_DAY
from scheduler.models import Schedule, Share, Slot, Status
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.picture import draw
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.publishing.differences import differences


@operators_only
def review(request: SignedIn, pk: int) -> HttpResponse:
    schedule = _find(pk)
    days = schedule.channel.schedules.for_lists().having([Status.DRAFT, Status.APPROVED])
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "before": days.filter(date=schedule.date - ONE_DAY).first(),
        "after": days.filter(date=schedule.date + ONE_DAY).first(),
    }
    if schedule.audit:
        context |= _findings(schedule, request.GET.get("advertiser", ""))
    return render(request, "schedules/review.html", context)


def _findings(schedule: Schedule, chosen_id: str) -> dict[str, Any]:
    slots = list(schedule.slots.select_related("advertiser"))
    shares = sorted(schedule.shares.select_related("advertiser"), key=lambda s: s.advertiser.name.casefold())
    chosen = next((share for share in shares if str(share.advertiser_id) == chosen_id), None)
    entry: dict[str, Any] = next(
        (a for a in schedule.problem["advertisers"] if chosen and a["name"] == chosen.name), {}
    )
    pinned = set(schedule.channel.pins.filter(date=schedule.date).values_list("advertiser_id", "start"))
    measures = schedule.audit["measures"]
    return {
        "why_out_of_date": schedule.status in (Status.DRAFT, Status.APPROVED) and out_of_date.why(schedule),
        "measures": measures,
        "closeness": wording.closeness(schedule.audit),
        "envy": wording.envy(measures),
        "shortfall": wording.shortfall(measures),
        "sold": sum(slot.length for slot in slots),
        "slot_count": len(slots),
        "shares": shares,
        "most_airtime": max((max(share.airtime, share.minimum) for share in shares), default=0),
        "served": sum(1 for share in shares if share.airtime),
        "unhappy": [share for share in shares if not share.airtime or share.airtime < share.minimum],
        "chosen": chosen,
        "envied": _envied(schedule, chosen),
        "rows": draw(schedule, slots, pinned, entry.get("windows", [])),
        **_against_approved(schedule, slots),
    }


def _envied(schedule: Schedule, share: Share | None) -> list[tuple[str, int]]:
    envies = schedule.audit["advertisers"].get(share and share.name, {}).get("envies", {})
    return sorted(envies.items(), key=lambda envy: (-envy[1], envy[0]))[:3]


def _against_approved(schedule: Schedule, slots: list[Slot]) -> dict[str, Any]:
    approved = schedule.channel.schedules.approved().for_lists().filter(date=schedule.date).first()
    if approved is None or approved == schedule:
        return {"begun": approved is None and schedule.day.seconds_gone() > 0}
    return {"approved": approved, "changes": differences(approved.slots.select_related("advertiser"), slots)}


@operators_only
def log(request: SignedIn, pk: int) -> HttpResponse:
    schedule = _find(pk)
    slots = list(schedule.slots.select_related("advertiser"))
    openers = {start for start, _ in schedule.problem.get("breaks", [])}
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "slots": slots,
        "openers": openers,
        "out_of_date": out_of_date.among([schedule]) if schedule.status == Status.APPROVED else [],
    }
    return render(request, "schedules/log.html", context)


def _find(pk: int) -> Schedule:
    return get_object_or_404(Schedule.objects.select_related("channel", "created_by", "approved_by"), pk=pk)
