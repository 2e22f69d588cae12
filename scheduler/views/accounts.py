"""Getting in."""

from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from scheduler.forms.accounts import JoinForm
from scheduler.views.access import SignedIn
from scheduler.views.refusals import refusal_on
from scheduler.workflows.people import accounts


def home(request: SignedIn) -> HttpResponse:
    if request.user.advertiser:
        return redirect(request.user.advertiser)
    return redirect("today")


@login_not_required
@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = accounts.open_invitation(token)
    if invitation is None:
        return render(request, "accounts/invitation_gone.html", status=404)
    form = JoinForm(request.POST or None, initial={"email": invitation.email})
    if form.is_valid():
        with refusal_on(form):
            auth.login(request, accounts.join(invitation, **form.cleaned_data))
            return redirect("home")
    return render(request, "accounts/join.html", {"form": form, "invitation": invitation})
