"""What Enter does in every form of every page, in every role.

By HTML's rule of implicit submission, Enter in an input presses the form's first submit button.
A disabled one is no guard, because Chromium can pass over it. The walk follows links and presses every
button, to find every form.
"""

import re
from collections import deque
from datetime import timedelta
from urllib.parse import urljoin, urlsplit

import pytest
from django.conf import settings
from django.db import transaction
from django.template import engines
from django.template.loaders.filesystem import Loader
from django.test import Client
from django.urls import Resolver404, resolve

from scheduler.models import Proposal, Settlement, Upload
from scheduler.workflows.airing import studio
from scheduler.workflows.people import accounts, api_tokens
from scheduler.workflows.review import editing
from tests.scheduler.builders import (
    MONDAY,
    PASSWORD,
    add_breaks,
    add_channel,
    advertise,
    air,
    ask,
    order,
    plan,
    upload,
)
from tests.scheduler.pages import filled_in, form_of, sent_by, soup
from tests.scheduler.stored import stored, watching

TEMPLATES = settings.TEMPLATES[0]["DIRS"][0]
FORM = re.compile(r"<form\b")
INPUTS = "input:not([type=hidden], [type=submit], [type=button], [disabled]), select"
BUTTONS = "button:not([type=button], [type=reset], [disabled]), input[type=submit], input[type=image]"

# What Enter presses in each form that has an input and more than one button.
ENTER = {
    ("airing/statements/advertiser.html", "Show"),
    ("airing/aired/index.html", "Aired"),
    ("station/breaks.html", "Change the ticked breaks"),
    ("airing/playout.html", "Preview"),
    ("station/files/index.html", "Download"),
    ("sales/requests/decide.html", "Accept"),
    ("sales/requests/form.html", "Save request"),
}
QUESTIONS = {
    "confirm.html",
    "planning/takeoff/block.html",
    "planning/takeoff/advertiser.html",
    "airing/aired/settle.html",
}
CAN_BE_UNDONE = {("planning/day/slot.html", "Remove"), ("airing/aired/index.html", "Unconfirmed")}
ENDINGS, SECRETS = ["withdrawn_at", "revoked_at"], ["feed_token", "studio_token"]


@pytest.fixture(autouse=True)
def marked_forms(monkeypatch):
    """Each form in a page says which template it is from, and which of that template's forms it is."""

    def marked(loader, origin, read=Loader.get_contents):
        first, *rest = FORM.split(read(loader, origin))
        return first + "".join(
            f'<form data-from="{origin.template_name} {number}"{text}' for number, text in enumerate(rest)
        )

    (cache,) = engines["django"].engine.template_loaders
    monkeypatch.setattr(Loader, "get_contents", marked)
    cache.reset()
    yield
    cache.reset()


@pytest.fixture
def visitors(channel, sign_in, set_now, settings):
    """Each role's client and first addresses, in a station with something for every form to act on."""
    settings.EMAIL_HOST = "mail.example.org"
    tuesday, wednesday, thursday = (MONDAY + timedelta(days=days) for days in (1, 2, 3))
    set_now("2027-07-18T12:00Z")
    add_channel("am")
    add_breaks(channel, "10:20", "15:20", "17:20", length=60)
    bakery = ask(channel, "Bakery", first=MONDAY, whole_spots=True, max_total=60).advertiser
    cinema = order(channel, "Cinema", 14, first=MONDAY)
    order(channel, "Fair", 1, first=tuesday, last=thursday, promised=False)
    windows = [window.values for window in cinema.windows.all()]
    Proposal.objects.create(
        request=cinema, windows=windows, changes=["spots_per_week"], **cinema.terms | {"spots_per_week": 15}
    )
    advertise("Bakery", "Rolls", script="Fresh rolls")
    advertise("Bakery", "Cakes", script="Fine cakes", by_operator=False)
    channel.blocks.create(first_day=thursday, start="20:00", last_day=thursday, end="21:00")
    today = air(channel)
    for _version in range(2):
        air(channel, tuesday)
    editing.pin(plan(channel, wednesday).slots.first())
    edited = plan(channel, thursday)
    editing.remove(edited, 0, edited.slots.first().start)
    air(channel, later := thursday + timedelta(days=7))
    ask(channel, "Florist", first=later, last=later)
    studio.replace_link(channel, is_on=True)
    set_now("2027-07-19T19:00Z")

    operator = sign_in(None)
    missed = today.slots.filter(advertiser__name="Cinema").first()
    aired = operator.get(f"/channels/fm/aired/?date={MONDAY}")
    operator.post(*filled_in(aired, "Missed", start=missed.start))
    Settlement.objects.create(request=missed.request, note="Credited")
    api_tokens.add(operator.user, "Studio")
    previews = [
        upload(operator, "breaks", content)
        for content in (b"days,start,length\nMon,09:00,60\n", b"date,start,length\n01/02/2028,09:00,60\n")
    ]
    copy = channel.uploads.create(kind="aired", name="log.csv", content=b"time,title\n10:20,Rolls\n")
    channel.dropped_logs.create(name=copy.name, upload=copy, asks_from=today.day.end - timedelta(days=1))
    blocking = f"/channels/fm/blocks/?date={tuesday}"
    links = [
        accounts.invite(bakery),
        accounts.reset_path(accounts.create_user("a@example.org", PASSWORD, bakery)),
    ]
    return [
        (operator, ["/", f"/channels/fm/aired/?date={MONDAY}", blocking, *previews]),
        (sign_in(bakery), ["/"]),
        (Client(), ["/", f"/studio/{channel.studio_token}/", *links]),
    ]


def label(button):
    return " ".join((button.get_text(" ") or button.get("value", "")).split())


def controls(form, selector):
    return [each for each in form.find_parent("html").select(selector) if form_of(each) is form]


def default_button(form):
    """None for a form with no input for the cursor to be in."""
    if not controls(form, INPUTS):
        return None
    buttons = controls(form, BUTTONS)
    assert buttons, f"{form['data-from']} has no button"
    return buttons[0]


def losses_between(before, after):
    for model in before.keys() - {Upload, Proposal}:  # one is loaded, and the other becomes its request
        if len(after[model]) < len(before[model]):
            yield model.__name__
        for old, new in zip(before[model], after[model], strict=False):
            watched = ENDINGS + [name for name in SECRETS if old.get(name)]
            yield from (name for name in watched if old.get(name) != new.get(name))


def press(client, page, button):
    """Tick one box, press, and undo it all. Returns the next page, and what was destroyed."""
    address, fields = sent_by(button, page)
    for box in controls(form_of(button), "input[type=checkbox][name][value]")[:1]:
        fields[box["name"]] = [box["value"]]
    if form_of(button).get("method") != "post":
        return client.get(urlsplit(address).path, fields), []
    with transaction.atomic(), watching() as before:
        answer = client.post(address, fields)
        lost = list(losses_between(before, stored(before)))
        transaction.set_rollback(True)
    return answer, lost


def kind_of(address):
    """One address of a kind is enough, except where rows differ in what can be done to them."""
    parts = urlsplit(address)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    if parts.netloc or match.namespace:
        return None
    differing = {
        "schedule": ["pk"],
        "slot": ["pk"],
        "day": ["on"],
        "preview": ["upload_id"],
        "advertisements": ["pk"],
    }
    return match.url_name, *(match.kwargs.get(key) for key in ["slug", *differing.get(match.url_name, [])])


def walk(client, addresses):
    """Each form once for each set of buttons that it has, with the page that it is on."""
    pages, kinds, seen = deque(client.get(address, follow=True) for address in addresses), {None}, set()
    while pages:
        page = pages.popleft()
        if page.status_code == 302 or "html" not in page["Content-Type"]:
            continue
        whole = soup(page)
        for link in whole.select("a[href]"):
            address = urljoin(page.wsgi_request.path, link["href"])
            if (kind := kind_of(address)) not in kinds:
                kinds.add(kind)
                pages.append(client.get(address, follow=True))
        for form in whole.select("form"):
            buttons = {re.sub(r"\d+", "", label(each)): each for each in controls(form, BUTTONS)}
            if (key := (form["data-from"], *buttons)) in seen:
                continue
            seen.add(key)
            losses = {}
            for button in buttons.values():
                if label(button) != "Sign out":
                    answer, losses[label(button)] = press(client, page, button)
                    assert answer.status_code < 500
                    pages.append(answer)
            yield form, losses


@pytest.mark.slow
def test_enter_does_what_is_expected_and_no_button_destroys_unasked(visitors):
    reached, surprises = set(), set()
    for client, addresses in visitors:
        for form, losses in walk(client, addresses):
            reached.add(form["data-from"])
            template, button = form["data-from"].split()[0], default_button(form)
            if button and len(controls(form, BUTTONS)) > 1 and (template, label(button)) not in ENTER:
                surprises.add(f"Enter presses “{label(button)}” in {template}")
            for name, lost in losses.items():
                if lost and template not in QUESTIONS and (template, name) not in CAN_BE_UNDONE:
                    surprises.add(f"“{name}” in {template} destroys {lost} unasked")
    written = {
        f"{path.relative_to(TEMPLATES).as_posix()} {number}"
        for path in TEMPLATES.rglob("*.html")
        for number in range(len(FORM.findall(path.read_text("utf-8"))))
    }
    surprises |= {f"{form} is never reached" for form in written - reached}
    assert not surprises, "\n".join(sorted(surprises))
