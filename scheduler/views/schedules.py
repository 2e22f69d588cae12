"""Reviewing a schedule and deciding on it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from scheduler.formats.verdicts import closeness
from scheduler.models import Pin, Schedule, Slot, Status
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_as_message
from scheduler.workflows import approval, pins


@operators_only
def review(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule.objects.select_related("channel"), pk=pk)
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "stale": schedule.status in (Status.DRAFT, Status.APPROVED) and approval.why_stale(schedule),
        "closeness": closeness(schedule.audit) if schedule.audit else "",
        "shares": schedule.shares.select_related("advertiser").order_by("name"),
        "slots": schedule.slots.select_related("advertiser"),
    }
    return render(request, "schedules/review.html", context)


@operators_only
@require_POST
def approve(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        approval.approve(schedule, request.user)
        messages.success(request, "Approved. The calendars now show these slots.")
    return redirect(schedule)


@operators_only
@require_POST
def discard(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        approval.discard(schedule, request.user)
    return redirect(schedule)


@operators_only
@require_POST
def pin(request: SignedIn, pk: int, start: int) -> HttpResponse:
    slot = get_object_or_404(Slot, schedule=pk, start=start)
    with refusal_as_message(request):
        pins.pin(slot)
        messages.success(request, "Pinned. Planning this day again keeps the slot.")
    return redirect(slot.schedule)


@operators_only
@require_POST
def unpin(request: SignedIn, pk: int) -> HttpResponse:
    pinned = get_object_or_404(Pin, pk=pk)
    pins.unpin(pinned)
    messages.success(request, "The slot is no longer pinned.")
    return redirect("day", pinned.channel.slug, pinned.date)
