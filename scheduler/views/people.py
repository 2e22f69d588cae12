"""The operator's list of accounts, and the links that let people in."""

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from scheduler.errors import Refused
from scheduler.forms.accounts import InvitationForm
from scheduler.models import Advertiser, User
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.feeds import full_address
from scheduler.views.refusals import refusal_as_message
from scheduler.workflows import accounts, mail, notices


@operators_only
def index(request: SignedIn) -> HttpResponse:
    people = User.objects.select_related("advertiser").order_by(Lower("advertiser__name"), "email")
    context = {
        "operators": people.filter(is_operator=True),
        "others": people.filter(is_operator=False),
        "can_mail": mail.is_configured(),
        "untold": notices.untold(),
    }
    return render(request, "accounts/people.html", context)


@never_cache
@operators_only
def invite(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """Invite someone to act for an advertiser or, without one, as an operator."""
    advertiser = None if pk is None else get_object_or_404(Advertiser, pk=pk, archived=False)
    form = InvitationForm(request.POST if request.method == "POST" else None)
    link = email = ""
    if form.is_valid():
        email = form.cleaned_data["email"]
        link = full_address(request, accounts.invite(advertiser, email))
    if email:
        try:
            accounts.mail_invitation(advertiser, email, link)
            messages.success(request, f"The invitation was e-mailed to {email}.")
        except Refused as refusal:
            messages.warning(
                request, f"Nothing was e-mailed to {email}. {refusal} Pass the link on yourself."
            )
    context = {
        "advertiser": advertiser,
        "form": form,
        "secret_link": link,
        "email": email,
        "life": accounts.INVITATION_LIFE,
        "can_mail": mail.is_configured(),
    }
    return render(request, "accounts/invite.html", context)


@operators_only
@require_POST
def switch(request: SignedIn, pk: int, on: bool) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusal_as_message(request):
        accounts.switch(person, on=on, by=request.user)
        messages.success(request, f"{person} can {'sign in again' if on else 'no longer sign in'}.")
    return redirect("people")


@operators_only
@require_POST
def reset_link(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, is_active=True)
    link = full_address(request, accounts.reset_path(person))
    return render(request, "accounts/reset_link.html", {"person": person, "secret_link": link})
