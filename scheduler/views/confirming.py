"""Asking before anything is destroyed. It is a page, so it needs no script."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def is_confirmed(request: HttpRequest) -> bool:
    return "confirm" in request.POST


def ask_first(
    request: HttpRequest, *, question: str, consequence: str, button: str, back: str
) -> HttpResponse:
    """A page whose button sends the same form to the same address again, confirmed."""
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        if name != "csrfmiddlewaretoken"
        for value in values
    ]
    context = {"question": question, "consequence": consequence, "button": button, "back": back}
    return render(request, "confirm.html", context | {"fields": fields})
