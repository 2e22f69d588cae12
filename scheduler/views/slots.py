"""Moving, adding, removing and pinning a schedule's slots. A slot is known by the second it starts at."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from allocation import Problem
from allocation.intervals import intersect, subtract
from scheduler.forms.planning import SeenForm, SlotForm, choice_for, start_fields
from scheduler.models import Pin, Schedule, Slot
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.refusals import refusal_as_message, refusal_on
from scheduler.workflows.review import editing, pins

MOST_SUGGESTIONS = 24


@operators_only
def edit(request: SignedIn, pk: int, start: int) -> HttpResponse:
    """The slot that starts at a second or, where there is none, a new one."""
    schedule = get_object_or_404(Schedule.objects.exclude(fingerprint=""), pk=pk)
    start = min(start, schedule.day.length - 1)
    old = schedule.slots.filter(start=start).select_related("advertiser").first()
    initial = {"edits": schedule.edits, **start_fields(schedule.day, start)}
    if old:
        initial |= {"advertiser": choice_for(old), "length": old.length}
    form = SlotForm(schedule, request.POST or None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            editing.change_slot(schedule, form.cleaned_data["edits"], old, form.slot)
            messages.success(
                request, "Your change is saved in the draft. It breaks none of the station's rules."
            )
            return redirect(schedule)
    context: dict[str, object] = {
        "schedule": schedule,
        "channel": schedule.channel,
        "slot": old,
        "form": form,
    }
    if old:
        context["pin"] = schedule.channel.pins.filter(
            date=schedule.date, advertiser=old.advertiser, start=start
        ).first()
        context["free"] = _free_places(schedule, old)[:MOST_SUGGESTIONS]
    return render(request, "schedules/slot.html", context)


def _free_places(schedule: Schedule, slot: Slot) -> list[int]:
    """Where the advertiser's windows have unsold time for this slot."""
    problem, name = (
        Problem.from_dict(schedule.problem),
        schedule.shares.get(advertiser=slot.advertiser, campaign=slot.campaign).name,
    )
    windows = [window for entry in problem.advertisers if entry.name == name for window in entry.windows]
    unsold = subtract(problem.offered, schedule.slots.values_list("start", "end"))
    return [start for start, end in intersect(windows, unsold) if end - start >= slot.length]


@operators_only
@require_POST
def remove(request: SignedIn, pk: int, start: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), SeenForm(request.POST)
    if form.is_valid() and (slot := schedule.slots.filter(start=start).first()):
        with refusal_as_message(request):
            editing.change_slot(schedule, form.cleaned_data["edits"], slot, None)
            messages.success(request, f"Removed a slot of {slot.party}.")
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
    shown_in = pinned.channel.schedules.filter(date=pinned.date, slots__start=pinned.start).first()
    return redirect(shown_in) if shown_in else redirect("day", pinned.channel.slug, pinned.date)
