"""The operator's list of advertisers."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scheduler.formats.spelling import name_key
from scheduler.forms.accounts import AdvertiserForm
from scheduler.models import Advertisement, Advertiser
from scheduler.views import takeoff
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.confirming import ask_first, must_ask
from scheduler.views.refusals import refusal_on
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.sales.advertisers import save_advertiser


@operators_only
def index(request: SignedIn) -> HttpResponse:
    advertisers = Advertiser.objects.annotate(
        request_count=Count("requests", filter=Q(requests__withdrawn_at=None), distinct=True),
        user_count=Count("users", distinct=True),
    ).order_by("archived", *Advertiser._meta.ordering or [])
    query = request.GET.get("q", "").strip()
    # Matched here because SQLite ignores case in ASCII letters only.
    words = name_key(query).split()
    found = [a for a in advertisers if all(word in name_key(f"{a.name} {a.category}") for word in words)]
    context = {"advertisers": found, "query": query, "waiting": Advertisement.objects.waiting().count()}
    return render(request, "advertisers/index.html", context)


@operators_only
def edit(request: SignedIn, pk: int | None = None) -> HttpResponse:
    form = AdvertiserForm(request.POST or None, instance=get_object_or_404(Advertiser, pk=pk) if pk else None)
    if form.is_valid():
        if form.instance.archived and "archived" in form.changed_data and must_ask(request):
            return ask_first(
                request,
                question=f"Archive {form.instance}?",
                consequence="Its requests are withdrawn and its invitations revoked. "
                "Bringing it back later does not restore them. Approved slots stay on record.",
                button="Archive",
                back=form.instance.get_absolute_url(),
            )
        with refusal_on(form):
            save_advertiser(form.instance)
            messages.success(request, f"Saved {form.instance}.")
            if form.instance.archived:
                takeoff.offer(request, Takeoff(form.instance))
            return redirect(form.instance)
    return render(request, "advertisers/edit.html", {"form": form})
