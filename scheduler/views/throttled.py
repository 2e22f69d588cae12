"""Throttling the two forms that strangers can send."""

from typing import Any

from django.conf import settings
from django.contrib.auth import views as auth
from django.http import HttpRequest, HttpResponse
from django.views.generic import FormView

from scheduler.errors import Refused
from scheduler.workflows import throttle


class Throttled(FormView[Any]):
    account_field: str
    attempts: list[int]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        account = request.POST.get(self.account_field, "")
        try:
            self.attempts = throttle.count_attempt(type(self).__name__, account, _client_address(request))
        except Refused as refusal:
            # An empty form: a bound one would check the password, and say whether it was right.
            context = self.get_context_data(form=self.get_form_class()(), throttled=refusal)
            return self.render_to_response(
                context, status=429, headers={"Retry-After": throttle.PERIOD.seconds}
            )
        return super().post(request, *args, **kwargs)


class SignIn(Throttled, auth.LoginView):
    template_name = "accounts/sign_in.html"
    account_field = "username"

    def form_valid(self, form: Any) -> HttpResponse:
        throttle.forgive(self.attempts)
        return super().form_valid(form)


def _client_address(request: HttpRequest) -> str:
    """Behind the proxy, the last forwarded address: the client can write any before it."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_TLS_PROXY else ""
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR"))
