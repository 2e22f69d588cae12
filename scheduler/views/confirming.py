"""Asking before anything is destroyed. It is a page, so it needs no script."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

TOKEN = "csrfmiddlewaretoken"


def is_from_a_page(request: HttpRequest) -> bool:
    """A page's form holds a masked CSRF token. A program sends the cookie's own, or a header."""
    cookie = request.COOKIES.get(settings.CSRF_COOKIE_NAME, "")
    return request.POST.get(TOKEN, cookie) != cookie


def is_confirmed(request: HttpRequest) -> bool:
    return "confirm" in request.POST


def must_ask(request: HttpRequest) -> bool:
    """Only a person can slip. A program that posts to the same address is not asked."""
    return is_from_a_page(request) and not is_confirmed(request)


def ask_first(
    request: HttpRequest, *, question: str, consequence: str, button: str, back: str
) -> HttpResponse:
    """A page whose button sends the same form to the same address again, confirmed."""
    fields = [(name, value) for name, values in request.POST.lists() if name != TOKEN for value in values]
    context = {"question": question, "consequence": consequence, "button": button, "back": back}
    return render(request, "confirm.html", context | {"fields": fields})
