"""An advertiser's advertisements, and the operator's decisions on them."""

import re
from collections.abc import Iterable

from django.contrib import messages
from django.db.models import BinaryField
from django.db.models.functions import Length, Substr
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.views.decorators.http import require_POST, require_safe

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.formats.audio import TYPES
from scheduler.forms.advertisements import AdvertisementForm, DeclineForm
from scheduler.models import Advertisement, Audio, Standing
from scheduler.views.common.access import SignedIn, operators_only, operators_post, own_advertiser
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.views.station.station_settings import station_date
from scheduler.workflows.advertising import advertisements, empty_slots


def index(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    form = _form(request, Advertisement(advertiser=advertiser))
    if _saved(request, form):
        return redirect("advertisements", pk)
    own = advertiser.advertisements.current().whole().order_by("-pk")
    context = {
        "advertiser": advertiser,
        "advertisements": _with_reasons(own),
        "empty_spots": empty_slots.empty_spots(advertiser),
        "form": form,
        "today": station_date(),
    }
    return render(request, "sales/advertisements/index.html", context)


def _with_reasons(rows: Iterable[Advertisement]) -> list[tuple[Advertisement, str]]:
    listed = list(rows)
    return list(zip(listed, advertisements.reasons_unused(listed), strict=True))


@operators_only
def edit(request: SignedIn, pk: int) -> HttpResponse:
    advertisement = _own(request, pk)
    form = _form(request, advertisement)
    if "last_day" in request.GET:
        form.initial["last_day"] = request.GET["last_day"]
    if _saved(request, form):
        return redirect("advertisements", advertisement.advertiser_id)
    return render(
        request, "sales/advertisements/edit.html", {"form": form, "advertiser": advertisement.advertiser}
    )


def _form(request: SignedIn, advertisement: Advertisement) -> AdvertisementForm:
    coming = advertisement.advertiser.requests.active().filter(last_day__gte=timezone.now().date() - ONE_DAY)
    sent = request.POST or None, request.FILES or None
    return AdvertisementForm(list(coming), request.user, *sent, instance=advertisement)


def _saved(request: SignedIn, form: AdvertisementForm) -> bool:
    if form.is_valid():
        with refusal_on(form):
            advertisements.save(form.instance, request.user.is_operator)
            if form.cleaned_data["kept"]:
                advertisements.forget_audio(request.user)
            then = "" if request.user.is_operator else " It will air once the station has approved it."
            messages.success(request, f"Saved “{form.instance}”.{then}")
            _tell_what_will_air(request, form.instance)
            return True
    if form.is_bound:
        _keep_audio(request, form)
    return False


def _tell_what_will_air(request: SignedIn, new: Advertisement) -> None:
    """New copy from a date is often meant to replace the old, but may be meant to join it."""
    for warning in advertisements.why_unused([new]):
        messages.warning(request, warning)
    if not new.first_day:
        return
    eve = new.first_day - ONE_DAY
    for old in advertisements.spanning(new.first_day, like=new):
        turns = f"From {dated(new.first_day)}, “{new}” takes turns with “{old}”."
        if request.user.is_operator:
            link = f"{reverse('edit-advertisement', args=[old.pk])}?last_day={eve}"
            advice = format_html('To replace it, <a href="{}">end “{}” on {}</a>.', link, old, dated(eve))
        else:
            advice = format_html("If it is to replace “{}”, tell the station.", old)
        messages.warning(request, format_html("{} {}", turns, advice))


def _keep_audio(request: SignedIn, form: AdvertisementForm) -> None:
    if audio := form.cleaned_data.get("file"):
        form.kept_audio = advertisements.keep_audio(request.user, str(form.files["file"]), audio.content)
    else:
        form.kept_audio = form.cleaned_data.get("kept")


def _own(request: SignedIn, pk: int) -> Advertisement:
    advertisement = get_object_or_404(Advertisement.objects.whole(), pk=pk)
    own_advertiser(request, advertisement.advertiser_id)
    return advertisement


@operators_only
def waiting(request: SignedIn) -> HttpResponse:
    context = {"advertisements": _with_reasons(Advertisement.objects.waiting().whole()), "is_queue": True}
    return render(request, "sales/advertisements/waiting.html", context)


@operators_post
def decide(request: SignedIn, pk: int, approved: bool) -> HttpResponse:
    advertisement, form = _own(request, pk), DeclineForm(request.POST)
    with refusal_as_message(request):
        advertisements.decide(advertisement, approved, form.cleaned_data["why"] if form.is_valid() else "")
        messages.success(
            request, f"{(Standing.APPROVED if approved else Standing.DECLINED).label} “{advertisement}”."
        )
        if approved:
            _tell_what_will_air(request, advertisement)
    if "queue" in request.POST:
        return redirect("waiting-advertisements")
    return redirect("advertisements", advertisement.advertiser_id)


@require_POST
def withdraw(request: SignedIn, pk: int) -> HttpResponse:
    advertisement = _own(request, pk)
    if advertisement.status != Standing.WITHDRAWN and must_ask(request):
        return ask_first(
            request,
            question=f"Withdraw “{advertisement}”?",
            consequence="Spots that have not aired will no longer carry it. This cannot be undone: to air it "
            "again, you would have to add it anew, with your own copy of its audio or script.",
            button="Withdraw it",
            back=advertisement.get_absolute_url(),
        )
    advertisements.withdraw(advertisement)
    messages.success(request, f"Withdrew “{advertisement}”. Slots that have not aired no longer carry it.")
    return redirect("advertisements", advertisement.advertiser_id)


@require_safe
def listen(request: SignedIn, pk: int) -> HttpResponse:
    """Browsers seek, and Safari plays at all, only if they can ask for part of the file."""
    if not (audio := _own(request, pk).audio):
        raise Http404
    stored = Audio.objects.filter(pk=audio.pk)
    size = stored.values_list(Length("content"), flat=True).get()
    first, last, is_part = 0, size - 1, False
    if asked := re.fullmatch(r"bytes=([0-9]{1,12})-([0-9]{0,12})", request.headers.get("Range", "")):
        first, last, is_part = int(asked[1]), min(last, int(asked[2] or last)), True
    if first > last:
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{size}"})
    part = stored.values_list(
        Substr("content", first + 1, last - first + 1, output_field=BinaryField()), flat=True
    )
    headers = {"Accept-Ranges": "bytes", "Cache-Control": "private, no-store"}
    headers |= {"Content-Range": f"bytes {first}-{last}/{size}"} if is_part else {}
    return HttpResponse(
        bytes(part.get()), TYPES[audio.suffix], status=206 if is_part else 200, headers=headers
    )
