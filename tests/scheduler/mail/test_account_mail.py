"""Invitations and password resets, against a real SMTP server."""

import re

import pytest
from django.urls import reverse

from tests.scheduler.mail.shops import shop
from tests.scheduler.pages import soup, words


@pytest.mark.parametrize(
    ("fault", "step", "verdict"),
    [
        ("held_at", "recipient", "Nothing was e-mailed to new@example.org."),
        ("held_at", "message", "The e-mail to new@example.org may or may not have gone."),
        ("hangs_up_at", "message", "The e-mail to new@example.org may or may not have gone."),
        ("held_at", "goodbye", "The invitation was e-mailed to new@example.org."),
    ],
)
def test_a_page_says_what_it_knows_of_an_e_mail(operator, inbox, patience_runs_out, fault, step, verdict):
    setattr(inbox, fault, step)
    page = operator.post(reverse("invite-operator"), {"email": "new@example.org"})
    assert words(page, "[role=status]").startswith(verdict)
    assert "/join/" in soup(page).select_one("#link")["value"]


def test_an_invitation_is_mailed_and_its_name_stays_text(operator, inbox):
    advertiser = shop("Café\r\nBcc: other@example.org")
    page = operator.post(reverse("invite", args=[advertiser.pk]), {"email": "new@example.org"})
    [message] = inbox
    assert (message["To"], message["Bcc"]) == ("new@example.org", None)
    assert message["Subject"].strip() == "Your invitation to ask for airtime for Café Bcc: other@example.org"
    assert soup(page).select_one("#link")["value"] in message.get_content().splitlines()


@pytest.mark.parametrize(("down", "cause"), [(True, "could not be reached"), (False, "has no mail server")])
def test_an_invitation_that_is_not_mailed_still_works(request, operator, client, down, cause):
    if down:
        request.getfixturevalue("server_down")
    page = operator.post(reverse("invite-operator"), {"email": "new@example.org"})
    assert re.match(f"Nothing was e-mailed to new@example.org.*{cause}", words(page, "[role=status]"))
    assert "as an operator" in words(client.get(soup(page).select_one("#link")["value"]))


def test_a_forgotten_password_is_reset_by_mail(db, client, inbox):
    shop()
    for email in ("nobody@example.org", "Shop@example.org"):
        page = client.post(reverse("forgotten-password"), {"email": email}, follow=True)
        assert words(page, "h1") == "Look in your inbox"
    [message] = inbox
    link = re.search(r"https://ads.example.org(\S+)", message.get_content())[1]
    client.post(client.get(link).url, {"new_password1": "a new secret", "new_password2": "a new secret"})
    assert client.login(username="shop@example.org", password="a new secret")


@pytest.mark.parametrize("email", ["shop@example.org", "nobody@example.org"])
def test_a_server_that_is_down_gives_everyone_the_same_answer(db, client, server_down, email):
    shop()
    assert words(client.post(reverse("forgotten-password"), {"email": email}), ".notice") == (
        "No e-mail could be sent. Try again later, or ask the station for a link."
    )


def test_without_a_server_the_reset_page_says_to_ask_the_station(db, client):
    page = client.get(reverse("forgotten-password"))
    assert ("Ask the station" in words(page), soup(page).select("main form")) == (True, [])
