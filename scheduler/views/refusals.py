"""Showing a workflow's refusal to the person who asked. The rest of the block is skipped."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest
from django.utils.html import format_html

from scheduler.errors import Refused
from scheduler.workflows.sales.requests import Overlapping

_OVERLAP = (
    '{} <a href="{}">Change that request</a> instead, or run this as a campaign with a name of its own.'
)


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
