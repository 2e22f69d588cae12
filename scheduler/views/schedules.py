"""Deciding on a schedule."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from scheduler.forms.planning import ApprovalForm
from scheduler.models import Schedule, Status
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.confirming import ask_first, must_ask
from scheduler.views.refusals import refusal_as_message
from scheduler.wording import counted
from scheduler.workflows.review import approval, editing


@operators_only
@require_POST
def approve(request: SignedIn, pk: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), ApprovalForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            approval.approve(
                schedule, request.user, form.cleaned_data["edits"], form.cleaned_data["acknowledged"]
            )
            messages.success(request, "Approved. The calendars now show these slots.")
    return redirect(schedule)


@operators_only
@require_POST
def unapprove(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    if schedule.status == Status.APPROVED and must_ask(request):
        return ask_first(
            request,
            question=f"Take back the approval of {schedule}?",
            consequence="Its slots leave the calendars and downloads at once. "
            "If the station sends e-mail, their advertisers are told.",
            button="Take back the approval",
            back=schedule.get_absolute_url(),
        )
    with refusal_as_message(request):
        schedule = approval.unapprove(schedule, request.user)
        messages.success(
            request, "The day is a draft again. Its slots have left the calendars and downloads."
        )
    return redirect(schedule)


@operators_only
@require_POST
def discard(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    if schedule.status == Status.DRAFT and schedule.changes_by_hand and must_ask(request):
        return ask_first(
            request,
            question=f"Discard {schedule}?",
            consequence=f"It has {counted(schedule.changes_by_hand, 'change')} made by hand, "
            "which a new plan will not have.",
            button="Discard",
            back=schedule.get_absolute_url(),
        )
    with refusal_as_message(request):
        approval.discard(schedule, request.user)
    return redirect(schedule)


@operators_only
@require_POST
def copy_version(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        return redirect(editing.copy_version(schedule, request.user))
    return redirect(schedule)
