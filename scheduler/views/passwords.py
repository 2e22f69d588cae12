"""Recovering an account, on Django's own views."""

import logging

from django.contrib.auth import views as auth
from django.contrib.auth.forms import PasswordResetForm
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy

from scheduler.errors import Refused
from scheduler.models import User
from scheduler.views.feeds import full_address
from scheduler.views.throttled import Throttled
from scheduler.workflows import accounts, mail

logger = logging.getLogger(__name__)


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
            link = full_address(self.request, accounts.reset_path(user))
            try:
                accounts.mail_reset_link(user, link)
            except Refused as refusal:
                logger.warning("The password link for %s was not sent. %s", user, refusal)
        return redirect("reset-sent")


class Reset(auth.PasswordResetConfirmView):
    template_name = "accounts/reset.html"
    post_reset_login = True
    success_url = reverse_lazy("home")

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None
