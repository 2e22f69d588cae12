"""Getting in: joining, signing in, and changing or recovering a password."""

import logging
import re
from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, PasswordResetForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.generic import FormView

from scheduler.errors import Refused
from scheduler.forms.accounts import JoinForm, SignInForm
from scheduler.models.tokens import token_digest
from scheduler.views.airing.feeds import full_address
from scheduler.views.common.access import SignedIn
from scheduler.views.common.feedback import refusal_on
from scheduler.workflows import mail
from scheduler.workflows.people import accounts, throttle

logger = logging.getLogger(__name__)

_IN_SESSION = "set-password"  # replaces the token in the address, once the session holds its digest

_WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")  # as some proxies write an address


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
            login(request, accounts.join(invitation, **form.cleaned_data))
            return redirect("home")
    return render(request, "accounts/join.html", {"form": form, "invitation": invitation})


class Throttled(FormView[Any]):
    """Throttling the two forms that strangers can send."""

    account_field: str
    attempts: list[int]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        account = request.POST.get(self.account_field, "")
        try:
            self.attempts = throttle.count_attempt(type(self).__name__, account, visitor_address(request))
        except Refused as refusal:
            if proxy := unlisted_proxy(request):
                logger.warning(
                    "Too many attempts from %s. If it is your proxy, add it to FAIRSLOT_PROXIES.", proxy
                )
            # An unbound form: a bound one would check the password, and say whether it was right.
            form = self.get_form_class()(initial={self.account_field: account})
            context = self.get_context_data(form=form, throttled=refusal)
            return self.render_to_response(
                context, status=429, headers={"Retry-After": throttle.PERIOD.seconds}
            )
        return super().post(request, *args, **kwargs)


class SignIn(Throttled, auth.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    account_field = "username"

    def form_valid(self, form: Any) -> HttpResponse:
        throttle.forgive(self.attempts)
        return super().form_valid(form)


def change_password(request: SignedIn) -> HttpResponse:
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
def reset_password(request: HttpRequest, uidb64: str, token: str) -> HttpResponse:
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


def visitor_address(request: HttpRequest) -> str:
    """The peer's address or, from a trusted proxy, the last forwarded one: a client can write the others."""
    address = _peer(request)
    if _is_proxy(address):
        address = _read(request.headers.get("X-Forwarded-For", "").rpartition(",")[2]) or address
    # One IPv6 subscriber has a whole /64 to choose from.
    return str(IPv6Network((int(address), 64), strict=False) if address.version == 6 else address)


def unlisted_proxy(request: HttpRequest) -> str | None:
    """The peer's address, if it speaks for someone else and is not believed."""
    peer = _peer(request)
    return str(peer) if "X-Forwarded-For" in request.headers and not _is_proxy(peer) else None


def _peer(request: HttpRequest) -> IPv4Address | IPv6Address:
    return _read(request.META.get("REMOTE_ADDR", "")) or IPv4Address("127.0.0.1")  # a Unix socket has none


def _is_proxy(address: IPv4Address | IPv6Address) -> bool:
    return any(address in network for network in settings.TRUSTED_PROXIES)


def _read(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    if found := _WITH_PORT.fullmatch(text):
        text = found[1] or found[2]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
