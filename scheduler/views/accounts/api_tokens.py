"""The API's two pages: its tokens, and its description."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from scheduler.forms.accounts import ApiTokenForm
from scheduler.views.common.access import SignedIn
from scheduler.views.common.feedback import ask_first, must_ask, refusal_on
from scheduler.views.common.middleware import CONTENT_POLICY
from scheduler.views.common.second_clicks import new_secret
from scheduler.workflows.people import api_tokens


@never_cache
def tokens(request: SignedIn) -> HttpResponse:
    form, secret = ApiTokenForm(request.POST or None, user=request.user), ""
    if form.is_valid():
        with refusal_on(form):
            secret = api_tokens.add(request.user, secret=new_secret(request), **form.cleaned_data)
    context = {"form": form, "secret": secret, "tokens": api_tokens.managed_by(request.user)}
    return render(request, "accounts/api_tokens.html", context)


@require_POST
def revoke_token(request: SignedIn, pk: int) -> HttpResponse:
    chosen = api_tokens.managed_by(request.user).filter(pk=pk)
    token = get_object_or_404(chosen)
    if must_ask(request):
        return ask_first(
            request,
            question=f"Revoke the {token}?",
            consequence="Any program that uses it stops working at once, until it is given a new token.",
            button="Revoke",
            back=reverse("api-tokens"),
        )
    api_tokens.revoke(chosen)
    messages.success(request, f"The {token} no longer works.")
    return redirect("api-tokens")


@login_not_required
@require_safe
def description(request: HttpRequest) -> HttpResponse:
    response = render(request, "accounts/api_description.html")
    response["Content-Security-Policy"] = f"{CONTENT_POLICY}; img-src 'self' data:"  # Swagger UI's icons
    return response
