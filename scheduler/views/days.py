"""One day's versions: their history, and the methods side by side."""

from datetime import date

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler import wording
from scheduler.forms.planning import METHOD_HELP, PlanForm
from scheduler.models import Channel, Method, Share, Status
from scheduler.models.schedules import UNDECIDED
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_as_message, refusal_on
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.review import hand_edits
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
        "edited": [hand_edits.before_planning(v) for v in hand_edits.edited_versions(channel, [on]).values()],
        "versions": channel.schedules.for_lists().filter(date=on).select_related("created_by", "approved_by"),
        "pins": channel.pins.filter(date=on).select_related("advertiser"),
    }
    return render(request, "schedules/day.html", context)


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
        airtime.setdefault(str(share.party), {})[share.schedule_id] = wording.amount(
            share.airtime, share.spot
        )
    context = {
        "channel": channel,
        "day": inputs.day,
        "under_way": any(schedule.under_way for schedule in schedules),
        "columns": [
            {
                "schedule": s,
                "help": METHOD_HELP[s.method],
                "is_out_of_date": not out_of_date.is_current(s, inputs),
                "closeness": s.audit and wording.closeness(s.audit, shares[s.pk]),
                "envy": s.audit and wording.envy(s.audit["measures"]),
            }
            for s in schedules
        ],
        "airtime": [(name, [airtime[name].get(s.pk) for s in schedules]) for name in sorted(airtime)],
    }
    return render(request, "schedules/compare.html", context)
