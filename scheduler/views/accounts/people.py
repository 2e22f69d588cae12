"""The operator's list of accounts, and the links that let people in."""

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.cache import never_cache

from scheduler.errors import Refused
from scheduler.forms.accounts import InvitationForm
from scheduler.models import Advertiser, Invitation, User
from scheduler.models.tokens import token_digest
from scheduler.views.airing.feeds import full_address
from scheduler.views.common.access import SignedIn, operators_only, operators_post
from scheduler.views.common.feedback import ask_first, must_ask, refusal_as_message, refusal_on
from scheduler.views.common.second_clicks import new_secret
from scheduler.workflows import mail
from scheduler.workflows.people import account_links, accounts
from scheduler.workflows.publishing import notices


@operators_only
def index(request: SignedIn) -> HttpResponse:
    people = User.objects.select_related("advertiser").order_by(Lower("advertiser__name"), "email")
    context = {
        "operators": people.filter(is_operator=True),
        "others": people.filter(is_operator=False),
        "can_mail": mail.is_configured(),
        "links": account_links.open_links(),
        "untold": notices.untold(),
    }
    return render(request, "accounts/people.html", context)


@never_cache
@operators_only
def invite(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """Invite someone to act for an advertiser or, without one, as an operator."""
    advertiser = None if pk is None else get_object_or_404(Advertiser, pk=pk, archived=False)
    form = InvitationForm(request.POST if request.method == "POST" else None)
    link = email = digest = ""
    if form.is_valid():
        with refusal_on(form):
            email, token = form.cleaned_data["email"], new_secret(request)
            path = accounts.invite(advertiser, email, request.user, token, form.cleaned_data["instead_of"])
            link, digest = full_address(request, path), token_digest(token)
            form = InvitationForm(initial={"instead_of": digest})
            if email:
                _mail_invitation(request, advertiser, email, link)
    context = {
        "advertiser": advertiser,
        "form": form,
        "secret_link": link,
        "email": email,
        "others": Invitation.objects.open().filter(advertiser=advertiser).exclude(digest=digest).count(),
        "life": accounts.INVITATION_LIFE,
        "can_mail": mail.is_configured(),
    }
    return render(request, "accounts/invite.html", context)


def _mail_invitation(request: SignedIn, advertiser: Advertiser | None, email: str, link: str) -> None:
    try:
        accounts.mail_invitation(advertiser, email, link)
    except mail.Unconfirmed as doubt:
        advice = "If it does not arrive, pass the link on yourself."
        messages.warning(request, f"The e-mail to {email} may or may not have gone. {doubt} {advice}")
    except Refused as refusal:
        messages.warning(request, f"Nothing was e-mailed to {email}. {refusal} Pass the link on yourself.")
    else:
        messages.success(request, f"The invitation was e-mailed to {email}.")


@operators_post
def switch(request: SignedIn, pk: int, on: bool) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if not on and person != request.user and must_ask(request):
        return ask_first(
            request,
            question=f"Switch off {person}?",
            consequence="They are signed out everywhere, and their API tokens and open links are revoked. "
            "Switching the account on again does not bring those back.",
            button="Switch off",
            back=reverse("people"),
        )
    with refusal_as_message(request):
        counts = zip(accounts.switch(person, on=on, by=request.user), ("link", "API token"), strict=True)
        revoked = "".join(f" {n} {kind}{pluralize(n, ' was,s were')} revoked." for n, kind in counts if n)
        messages.success(request, f"{person} can {'sign in again' if on else 'no longer sign in'}.{revoked}")
    return redirect("people")


@never_cache
@operators_post
def reset_link(request: SignedIn, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusal_as_message(request):
        link = full_address(request, accounts.reset_path(person, by=request.user, token=new_secret(request)))
        return render(request, "accounts/reset_link.html", {"person": person, "secret_link": link})
    return redirect("people")


@operators_post
def revoke(request: SignedIn, pk: int, model: type[account_links.Link]) -> HttpResponse:
    link = model.objects.open().filter(pk=pk).first()
    if link and must_ask(request):
        return ask_first(
            request,
            question=f"Revoke the {link}?",
            consequence="The link stops working at once. You can make a new one.",
            button="Revoke",
            back=reverse("people"),
        )
    with refusal_as_message(request):
        link = account_links.revoke(model, pk, by=request.user)
        messages.success(request, f"The {link} no longer works.")
    return redirect("people")
