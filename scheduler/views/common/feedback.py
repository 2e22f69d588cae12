"""What a person is told about a form: a question before, and a refusal or the consequences after.

Whatever destroys something asks first. The question is a page, so it needs no script.
A workflow's refusal is shown to the person who asked, and the rest of the block is skipped.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.conf import settings
from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html

from scheduler.errors import Refused
from scheduler.workflows.sales.order_lines import Overlapping
from scheduler.workflows.saving.batches import Summary

TOKEN = "csrfmiddlewaretoken"

_OVERLAP = '{} <a href="{}">Change that request</a> instead.'

MOST_MESSAGES = 5  # of each kind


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


@contextmanager
def refusal_on(form: BaseForm) -> Iterator[None]:
    try:
        yield
    except Overlapping as refusal:
        link = refusal.other.get_absolute_url()
        form.add_error(None, format_html(_OVERLAP, refusal, link))
    except Refused as refusal:
        form.add_error(None, str(refusal))


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        messages.error(request, str(refusal))


def tell_consequences(request: HttpRequest, changes: Summary, warnings: Sequence[str] = ()) -> None:
    """Tell the operator what a saved batch did beyond its counts."""
    for level, lines in ((messages.INFO, changes.notes), (messages.WARNING, [*changes.displaced, *warnings])):
        for line in lines[:MOST_MESSAGES]:
            messages.add_message(request, level, line)
        if len(lines) > MOST_MESSAGES:
            messages.add_message(request, level, f"And {len(lines) - MOST_MESSAGES:,} more like these.")
