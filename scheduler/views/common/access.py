"""Who may see what. `SignInRequired` turns strangers away from every page that does not opt out."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from scheduler.models import Advertiser, User
from scheduler.views.common.feedback import is_confirmed

P = ParamSpec("P")


class SignedIn(HttpRequest):
    user: User


View = Callable[Concatenate[SignedIn, P], HttpResponseBase]


class SignInRequired(LoginRequiredMiddleware):
    """Signing in leads back to a page, and never to the address of a button, which takes only a POST."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> HttpResponseRedirect:
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        return HttpResponseRedirect(reverse("sign-in", query={"next": _page_of_form(request), "unsent": 1}))

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """A button's address can still be opened by hand, or from the browser's history."""
        if response.status_code == 405 and request.method == "GET" and not request.path.startswith("/api/"):
            response.content = render(request, "405.html").content
        return response


def _page_of_form(request: HttpRequest) -> str:
    """The page that asks first is at the button's own address, so it is none to go back to."""
    referrer, origin = request.headers.get("Referer", ""), request.build_absolute_uri("/")
    if is_confirmed(request) or not referrer.startswith(origin):
        return reverse("home")
    return "/" + referrer.removeprefix(origin)


def operators_only(view: View[P]) -> View[P]:
    @wraps(view)
    def guarded(request: SignedIn, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
        if not request.user.is_operator:
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return guarded


def operators_post(view: View[P]) -> View[P]:
    """For the address of a button that only operators have."""
    return operators_only(require_POST(view))


def own_advertiser(request: SignedIn, pk: int) -> Advertiser:
    """Someone else's advertiser gives the same 404 as one that does not exist."""
    if not request.user.acts_for(pk):
        raise Http404
    return get_object_or_404(Advertiser, pk=pk)
