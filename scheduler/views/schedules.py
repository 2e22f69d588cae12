"""Reviewing a schedule and deciding on it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from scheduler.formats.verdicts import closeness
from scheduler.models import Schedule, Status
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_as_message
from scheduler.workflows import approval


@operators_only
def review(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule.objects.select_related("channel"), pk=pk)
    context = {
        "schedule": schedule,
        "channel": schedule.channel,
        "stale": schedule.status in (Status.DRAFT, Status.APPROVED) and approval.is_stale(schedule),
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
