"""Changing a password, and recovering an account."""

import logging

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, PasswordResetForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from scheduler.errors import Refused
from scheduler.models.tokens import token_digest
from scheduler.views.access import SignedIn
from scheduler.views.feeds import full_address
from scheduler.views.refusals import refusal_on
from scheduler.views.sign_in import Throttled
from scheduler.workflows import mail
from scheduler.workflows.people import accounts

logger = logging.getLogger(__name__)

_IN_SESSION = "set-password"  # replaces the token in the address, once the session holds its digest


def change(request: SignedIn) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            accounts.change_password(request.user, form.save(commit=False).password)
            update_session_auth_hash(request, request.user)
            messages.success(request, "Your password has been changed.")
            return redirect("home")
    return render(request, "accounts/password.html", {"form": form})


class Forgotten(Throttled, auth.PasswordResetView):
    account_field = "email"
    template_name = "accounts/forgotten.html"
    extra_context = {"can_mail": mail.is_configured}

    def form_valid(self, form: PasswordResetForm) -> HttpResponse:
        # The server is tried for every address, so the answer never tells who has an account.
        try:
            mail.check_server()
        except Refused as refusal:
            logger.warning("A password link was not sent. %s", refusal)
            form.add_error(None, "No e-mail could be sent. Try again later, or ask the station for a link.")
            return self.form_invalid(form)
        for user in form.get_users(form.cleaned_data["email"]):
            try:
                accounts.mail_reset_link(user, full_address(self.request, accounts.reset_path(user)))
            except Refused as refusal:
                logger.warning("The password link for %s may not have been sent. %s", user, refusal)
        return redirect("reset-sent")


@login_not_required
@never_cache
def reset(request: HttpRequest, uidb64: str, token: str) -> HttpResponse:
    digest = request.session.get(_IN_SESSION, "") if token == _IN_SESSION else token_digest(token)
    link = accounts.open_password_link(uidb64, digest)
    if link is None:
        return render(request, "accounts/reset.html")
    if token != _IN_SESSION:
        # The form gets an address without the token, so that no Referer header can carry it.
        request.session[_IN_SESSION] = digest
        return redirect("reset-password", uidb64, _IN_SESSION)
    form = SetPasswordForm(link.account, request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            accounts.reset_password(link, form.save(commit=False).password)
            login(request, link.account)
            return redirect("home")
    return render(request, "accounts/reset.html", {"form": form})
