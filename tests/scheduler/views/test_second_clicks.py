"""A form that worked, sent again: before the browser has the first answer's cookies, and after."""

from copy import deepcopy
from datetime import date

import pytest
from django.core import mail
from django.test import Client

from scheduler.models import Advertiser, Submission, User
from scheduler.views.common import second_clicks
from scheduler.workflows.people import accounts, api_tokens
from tests.scheduler.builders import PASSWORD, add_breaks, ask, plan, race
from tests.scheduler.pages import filled_in, from_a_page, soup, words
from tests.scheduler.stored import stored

NEW = "a rather new password"
either_way = pytest.mark.parametrize("keeps_cookies", [False, True])


@pytest.fixture
def browser(db):
    return Client(enforce_csrf_checks=True)


def twin(client):
    other = Client(enforce_csrf_checks=True)
    other.cookies = deepcopy(client.cookies)
    return other


def double_click(client, form, keeps_cookies=False):
    (client if keeps_cookies else twin(client)).post(*form)
    after_one = stored()
    page = client.post(*form, follow=True)
    assert stored() == after_one
    return page


def joining(browser):
    page = browser.get(accounts.invite(None))
    return filled_in(page, "Make my account", email="ann@example.org", password=NEW)


def resetting(browser):
    page = browser.get(
        accounts.reset_path(accounts.create_user("ann@example.org", PASSWORD, None)), follow=True
    )
    return filled_in(page, "Save and sign in", new_password1=NEW, new_password2=NEW)


def signing_in(browser):
    accounts.create_user("ann@example.org", NEW, None)
    return filled_in(browser.get("/sign-in/"), "Sign in", username="ann@example.org", password=NEW)


def changing_password(browser):
    browser.force_login(accounts.create_user("ann@example.org", PASSWORD, None))
    typed = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}
    return filled_in(browser.get("/password/"), "Change password", **typed)


@either_way
@pytest.mark.parametrize("fill_in", [joining, resetting, signing_in, changing_password])
def test_it_leaves_the_person_signed_in(browser, fill_in, keeps_cookies):
    page = double_click(browser, fill_in(browser), keeps_cookies)
    assert words(page, "h1") == "Today"
    assert page.wsgi_request.user.email == "ann@example.org"
    assert User.objects.get().check_password(NEW)


@pytest.mark.parametrize("fill_in", [joining, resetting])
@pytest.mark.parametrize("difference", ["password", "no cookie", "late", "switched off", "changed since"])
def test_a_used_link_signs_nobody_else_in(browser, fill_in, difference, set_now):
    address, fields = fill_in(browser)
    twin(browser).post(address, fields)
    match difference:
        case "password":
            fields = {name: "just a wild guess" if text == NEW else text for name, text in fields.items()}
        case "no cookie":
            browser.cookies.clear()
        case "late":
            set_now("2027-01-01T00:01:01Z")
        case "switched off":
            User.objects.update(is_active=False)
        case "changed since":
            User.objects.update(password="another")
    browser.post(address, fields)
    assert "_auth_user_id" not in browser.session


@either_way
def test_it_reports_once_what_the_first_click_did(operator, channel, keeps_cookies):
    def said(page, label, **typed):
        answer = double_click(operator, filled_in(page, label, **typed), keeps_cookies)
        return words(answer, "main > .notice[role]")

    add_breaks(channel, "10:20")
    asked = ask(channel, "Bakery", last=date(2027, 7, 31))
    draft = plan(channel)
    assert said(operator.get("/new-advertiser/"), "Save", name="Tom & <b>") == "Saved Tom & <b>."
    approved = said(operator.get(draft.get_absolute_url()), "Approve")
    assert approved == "Approved. The calendars now show these slots."
    assert said(operator.get(asked.advertiser.get_absolute_url()), "Renew").startswith("Renewed from")


def test_it_shows_the_same_secret_which_is_stored_nowhere(operator, settings):
    settings.EMAIL_HOST = "mail.example.org"
    page = double_click(operator, filled_in(operator.get("/api-tokens/"), "Make a token", name="Studio"))
    secret = soup(page).find(id="token")["value"]
    assert api_tokens.use(secret).name == "Studio"
    assert secret.removeprefix(api_tokens.PREFIX) not in str(list(Submission.objects.values()))
    assert "no-store" in page["Cache-Control"]

    form = filled_in(operator.get("/people/invite/"), "Make the invitation", email="ann@example.org")
    link = soup(double_click(operator, form)).find(id="link")["value"]
    assert Client().get(link).status_code == 200
    assert [link in sent.body for sent in mail.outbox] == [True]


def test_a_form_acts_again_once_another_has_undone_it(operator):
    ann = accounts.create_user("ann@example.org", PASSWORD, None)
    off = filled_in(operator.post(f"/people/{ann.pk}/off/", from_a_page()), "Switch off")
    operator.post(*off)
    operator.post(*filled_in(operator.get("/people/"), "Switch on"))
    operator.post(*off)
    assert not User.objects.get(pk=ann.pk).is_active


def test_a_refused_form_is_tried_afresh(operator):
    bakery = Advertiser.objects.create(name="Bakery")
    form = filled_in(operator.get("/new-advertiser/"), "Save", name="Bakery")
    assert "Another advertiser has this name" in words(operator.post(*form))
    bakery.delete()
    assert "Saved Bakery." in words(operator.post(*form, follow=True))


def test_it_does_not_wait_for_ever(operator, monkeypatch):
    monkeypatch.setattr(second_clicks, "MOST_PAUSES", 1)
    form = filled_in(operator.get("/new-advertiser/"), "Save", name="Bakery")
    twin(operator).post(*form)
    Submission.objects.update(is_answered=False)
    assert "still being dealt with" in words(operator.post(*form, follow=True))


@pytest.mark.django_db(transaction=True)
def test_two_clicks_at_the_same_moment(browser):
    form = joining(browser)
    clients = [twin(browser), twin(browser)]
    race(*(lambda client=client: client.post(*form) for client in clients))
    assert [client.get("/today/").status_code for client in clients] == [200, 200]
