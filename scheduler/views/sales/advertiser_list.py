"""The operator's list of advertisers."""

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render

from scheduler.formats.spelling import name_key
from scheduler.models import Advertisement, Advertiser
from scheduler.views.common.access import SignedIn, operators_only


@operators_only
def show(request: SignedIn) -> HttpResponse:
    advertisers = Advertiser.objects.annotate(
        request_count=Count("requests", filter=Q(requests__withdrawn_at=None), distinct=True),
        user_count=Count("users", distinct=True),
    ).order_by("archived", *Advertiser._meta.ordering or [])
    query = request.GET.get("q", "").strip()
    # Matched here because SQLite ignores case in ASCII letters only.
    words = name_key(query).split()
    found = [a for a in advertisers if all(word in name_key(f"{a.name} {a.category}") for word in words)]
    context = {"advertisers": found, "query": query, "waiting": Advertisement.objects.waiting().count()}
    return render(request, "sales/advertisers/index.html", context)
