"""A day's versions: their history, the methods side by side, and deciding on one."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler import wording
from scheduler.forms.planning import METHOD_HELP, ApprovalForm, PlanForm
from scheduler.models import Channel, Method, Schedule, Share, Status
from scheduler.models.schedules import UNDECIDED
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.workflows.planning import queueing
from scheduler.workflows.review import approval, editing, lost_edits
from scheduler.workflows.station.day_inputs import inputs_on


@operators_only
def history(request: SignedIn, slug: str, on: date) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    form = PlanForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            return redirect(queueing.queue(channel, [on], by=request.user, **form.cleaned_data)[0])
    context = {
        "channel": channel,
        "day": channel.clock.day(on),
        "form": form,
        "edited": [lost_edits.before_planning(v) for v in lost_edits.edited_versions(channel, [on]).values()],
        "versions": channel.schedules.for_lists().filter(date=on).select_related("created_by", "approved_by"),
        "pins": channel.pins.filter(date=on).select_related("advertiser"),
    }
    return render(request, "planning/day/day.html", context)


@operators_only
def compare(request: SignedIn, slug: str, on: date) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    inputs = inputs_on(channel, on)
    methods = [m for m in Method if m != Method.CUT_AND_CHOOSE or len(inputs.requests) == 2]
    if request.method == "POST":
        with refusal_as_message(request):
            for method in reversed(methods):  # so that the newest draft is by the usual method
                queueing.queue(channel, [on], method, by=request.user)
        return redirect("compare", slug, on)

    versions = channel.schedules.filter(date=on, edits=0).having([*UNDECIDED, Status.APPROVED, Status.FAILED])
    schedules = [s for method in methods if (s := versions.filter(method=method).defer("problem").first())]
    airtime: dict[str, dict[int, str]] = {}
    shares: dict[int, list[Share]] = {schedule.pk: [] for schedule in schedules}
    for share in Share.objects.filter(schedule__in=schedules).select_related("advertiser"):
        shares[share.schedule_id].append(share)
        amount = wording.amount(share.airtime, share.spot)
        airtime.setdefault(str(share.party), {})[share.schedule_id] = amount
    context = {
        "channel": channel,
        "day": inputs.day,
        "under_way": any(schedule.under_way for schedule in schedules),
        "columns": [
            {
                "schedule": s,
                "help": METHOD_HELP[s.method],
                "is_out_of_date": not inputs.is_basis_of(s),
                "closeness": s.audit and wording.closeness(s.audit, shares[s.pk]),
                "envy": s.audit and wording.envy(s.audit["measures"]),
            }
            for s in schedules
        ],
        "airtime": [(name, [airtime[name].get(s.pk) for s in schedules]) for name in sorted(airtime)],
    }
    return render(request, "planning/day/compare.html", context)


@operators_post
def approve(request: SignedIn, pk: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), ApprovalForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            approval.approve(
                schedule, request.user, form.cleaned_data["edits"], form.cleaned_data["acknowledged"]
            )
            messages.success(request, "Approved. The calendars now show these slots.")
    return redirect(schedule)


@operators_post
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
        messages.success(request, "It is a draft again. Its slots have left the calendars and downloads.")
    return redirect(schedule)


@operators_post
def discard(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    if schedule.status == Status.DRAFT and schedule.changes_by_hand and must_ask(request):
        return ask_first(
            request,
            question=f"Discard {schedule}?",
            consequence=f"It has {wording.counted(schedule.changes_by_hand, 'change')} made by hand, "
            "which a new plan will not have.",
            button="Discard",
            back=schedule.get_absolute_url(),
        )
    with refusal_as_message(request):
        approval.discard(schedule, request.user)
    return redirect(schedule)


@operators_post
def copy_version(request: SignedIn, pk: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, pk=pk)
    with refusal_as_message(request):
        return redirect(editing.copy_version(schedule, request.user))
    return redirect(schedule)
