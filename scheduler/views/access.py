"""Who may see what. Middleware already turns strangers away from every page that does not opt out."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from scheduler.models import Advertiser, User

P = ParamSpec("P")


class SignedIn(HttpRequest):
    user: User


def operators_only(
    view: Callable[Concatenate[SignedIn, P], HttpResponseBase],
) -> Callable[Concatenate[SignedIn, P], HttpResponseBase]:
    @wraps(view)
    def guarded(request: SignedIn, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
        if not request.user.is_operator:
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return guarded


def own_advertiser(request: SignedIn, pk: int) -> Advertiser:
    """Someone else's advertiser gives the same 404 as one that does not exist."""
    if not request.user.acts_for(pk):
        raise Http404
    return get_object_or_404(Advertiser, pk=pk)
