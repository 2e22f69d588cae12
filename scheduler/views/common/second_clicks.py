"""A form that worked and is sent again gets its first answer again, and does nothing more.

A browser drops the answer to the first click of a double click, with its cookies and messages. Django masks
the CSRF token anew for every page, so two forms that are equal, token and all, come from one page.
"""

import hashlib
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers
from django.utils.crypto import salted_hmac
from django.utils.deprecation import MiddlewareMixin
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString
from django.views import csrf

from scheduler.models import Submission, User
from scheduler.models.tokens import new_token, token_digest
from scheduler.views.common.feedback import TOKEN, is_from_a_page
from scheduler.workflows.people import repeated_forms

PAUSE_SECONDS, MOST_PAUSES = 0.1, 200  # while the first click is being answered

_UNDER_WAY = "scheduler.submission"  # its key in `request.META`
_CUT = "<!-- secret -->"


class SecondClicks(MiddlewareMixin):
    """Middleware. It acts after the check for forgery, and before strangers are turned away."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if submission := request.META.get(_UNDER_WAY):
            _remember(request, response, submission)
        return response

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if request.method != "POST" or getattr(view, "csrf_exempt", False) or not is_from_a_page(request):
            return None
        digest, cookie = _digest(request), request.COOKIES.get(settings.CSRF_COOKIE_NAME, "")
        for _pause in range(MOST_PAUSES):
            submission, is_new = repeated_forms.begin(digest, token_digest(cookie))
            if is_new:
                request.META[_UNDER_WAY] = submission
                return None
            if submission.is_answered:
                _sign_in_again(request, submission)
                return _repeat(request, submission) if submission.user_id == request.user.pk else None
            time.sleep(PAUSE_SECONDS)
        messages.warning(request, "That form is still being dealt with. Check in a moment whether it worked.")
        return redirect("home")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in replaces the CSRF cookie, so a second click that already has the new one ends up here."""
    if request.user.is_authenticated:
        for submission in repeated_forms.answered(_digest(request)).filter(user=request.user):
            return _repeat(request, submission)
    return csrf.csrf_failure(request, reason)


def new_secret(request: HttpRequest) -> str:
    """A secret for a page to show. It is stored nowhere: a second click works it out from the same form."""
    submission = request.META.get(_UNDER_WAY)
    return _secret(request, submission) if submission else new_token()


def _secret(request: HttpRequest, submission: Submission) -> str:
    return salted_hmac(submission.salt, request.POST[TOKEN], algorithm="sha256").hexdigest()[:43]


def _digest(request: HttpRequest) -> str:
    parts: list[object] = [request.get_full_path(), *request.POST.lists()]
    for name, files in request.FILES.lists():
        for file in files:
            parts.append((name, file.name, hashlib.sha256(file.read()).hexdigest()))
            file.seek(0)
    return salted_hmac(__name__, ascii(parts), algorithm="sha256").hexdigest()


def _remember(request: HttpRequest, response: HttpResponse, submission: Submission) -> None:
    """A form has worked if it leads on without an error, or shows its secret. Any other is tried afresh."""
    secret = _secret(request, submission)
    if isinstance(response, HttpResponseRedirect):
        submission.location, submission.messages = response.url, _waiting_messages(request)
    elif not response.streaming and secret.encode() in response.content:
        submission.page = response.content.decode().replace(secret, _CUT)
    was_refused = any(level == messages.ERROR for level, _ in submission.messages)
    if was_refused or not (submission.location or submission.page):
        repeated_forms.forget(submission)
        return
    if isinstance(request.user, User):
        submission.user = request.user
        if request.session.session_key != request.COOKIES.get(settings.SESSION_COOKIE_NAME):
            submission.auth_hash = request.user.get_session_auth_hash()
    repeated_forms.finish(submission)


def _sign_in_again(request: HttpRequest, submission: Submission) -> None:
    """Only a form with a password in it begins a session, so whoever repeats it knows that password."""
    user = submission.user
    if user and user.is_active and submission.auth_hash == user.get_session_auth_hash():
        auth.login(request, user)


def _repeat(request: HttpRequest, submission: Submission) -> HttpResponse:
    if submission.page:
        response = HttpResponse(submission.page.replace(_CUT, _secret(request, submission)))
        add_never_cache_headers(response)
        return response
    waiting = _waiting_messages(request)
    for level, html in submission.messages:
        if (level, html) not in waiting:
            messages.add_message(request, level, SafeString(html))
    return HttpResponseRedirect(submission.location)


def _waiting_messages(request: HttpRequest) -> list[tuple[int, str]]:
    storage: Any = messages.get_messages(request)
    waiting = [(message.level, str(conditional_escape(message.message))) for message in storage]
    storage.used = False
    return waiting
