"""Throttling the two forms that strangers can send."""

import logging
from typing import Any

from django.contrib.auth import views as auth
from django.http import HttpRequest, HttpResponse
from django.views.generic import FormView

from scheduler.errors import Refused
from scheduler.views.visitors import unlisted_proxy, visitor_address
from scheduler.workflows.people import throttle

logger = logging.getLogger(__name__)


class Throttled(FormView[Any]):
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
    account_field = "username"

    def form_valid(self, form: Any) -> HttpResponse:
        throttle.forgive(self.attempts)
        return super().form_valid(form)
