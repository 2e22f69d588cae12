"""Moving, adding, removing and pinning a schedule's slots. A slot is known by the second it starts at."""

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from scheduler.errors import Refused
from scheduler.forms.planning import MoveForm, SeenForm, SlotForm, choice_for, start_fields
from scheduler.models import Pin, Schedule, Slot, Status
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.views.planning.day_picture import free_starts
from scheduler.wording import slot_in_words
from scheduler.workflows.review import editing
from scheduler.workflows.review.free_places import Places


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
            return _back(request, schedule, form.slot.start)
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
        context["places"] = _legal_places(schedule, start)
    return render(request, "planning/day/slot.html", context)


def _legal_places(draft: Schedule, start: int) -> list[tuple[int, Slot | None]]:
    """Each slot that the picture shows, and each piece of free time, to which a slot can go."""
    try:
        found = Places(draft) if draft.status == Status.DRAFT else None
    except Refused:
        return []  # its pins no longer hold together; the review page says that it is out of date
    if not found or start not in found.at:
        return []
    slot = found.at[start]
    shown = sorted({*found.at, *free_starts(draft, found.slots, found.wanted_by(slot))})
    return [(place, found.at.get(place)) for place in found.legal(slot, shown)]


@operators_only
def places(request: SignedIn, pk: int, start: int) -> HttpResponse:
    draft = get_object_or_404(Schedule.objects.defer("audit"), pk=pk)
    return JsonResponse({"places": [place for place, _ in _legal_places(draft, start)], "edits": draft.edits})


def _back(request: SignedIn, schedule: Schedule, start: int | None = None) -> HttpResponse:
    """Back to the review page, with the same advertiser highlighted, at the slot that changed."""
    query = {"advertiser": request.POST.get("shown"), "at": start}
    own = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return redirect(f"{schedule.get_absolute_url()}?{own}#{'day' if start is None else f'slot-{start}'}")


@operators_post
def move(request: SignedIn, pk: int, start: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), MoveForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            moved = editing.move(schedule, form.cleaned_data["edits"], start, form.cleaned_data["to"])
            return _back(request, schedule, moved.start)
    return redirect(schedule)


@operators_post
def undo(request: SignedIn, pk: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), SeenForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            messages.success(request, f"Undone: {editing.undo(schedule, form.cleaned_data['edits'])}.")
            return _back(request, schedule)
    return redirect(schedule)


@operators_post
def remove(request: SignedIn, pk: int, start: int) -> HttpResponse:
    schedule, form = get_object_or_404(Schedule, pk=pk), SeenForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            editing.remove(schedule, form.cleaned_data["edits"], start)
            return _back(request, schedule)
    return redirect(schedule)


@operators_post
def pin(request: SignedIn, pk: int, start: int) -> HttpResponse:
    slot = get_object_or_404(get_object_or_404(Schedule, pk=pk).slots, start=start)
    with refusal_as_message(request):
        editing.pin(slot)
        messages.success(request, "Pinned. Planning this day again keeps the slot.")
    return redirect(slot.schedule)


@operators_post
def unpin(request: SignedIn, pk: int) -> HttpResponse:
    pinned = get_object_or_404(Pin, pk=pk)
    shown_in = pinned.channel.schedules.filter(date=pinned.date, slots__start=pinned.start).first()
    day = reverse("day", args=[pinned.channel.slug, pinned.date])
    back = shown_in.get_absolute_url() if shown_in else day
    if must_ask(request):
        return ask_first(
            request,
            question=f"Unpin {slot_in_words(pinned, pinned.channel.clock.day(pinned.date))}?",
            consequence="Planning this day again may then move the slot, or leave it out.",
            button="Unpin",
            back=back,
        )
    editing.unpin(pinned)
    messages.success(request, "The slot is no longer pinned.")
    return redirect(back)
