"""Which earlier invitations a new one replaces."""

from scheduler.models import Advertiser
from scheduler.workflows import mail
from scheduler.workflows.people import accounts
from tests.scheduler.pages import filled_in, soup, words


def test_an_invitation_replaces_those_to_the_same_address(db, client):
    bakery = Advertiser.objects.create(name="Bakery")
    invited = [
        (bakery, "ann@example.org"),
        (bakery, "bo@example.org"),
        (None, "ann@example.org"),
        (bakery, ""),
    ]
    links = [accounts.invite(*each) for each in [*invited, (bakery, ""), (bakery, "Ann@example.org")]]
    assert [client.get(link).status_code for link in links] == [404, 200, 200, 200, 200, 200]


def test_sending_one_by_mail_ends_the_link_that_was_shown(operator, client, monkeypatch):
    monkeypatch.setattr(mail, "is_configured", lambda: True)
    monkeypatch.setattr(accounts, "mail_invitation", lambda *_: None)
    for_another = accounts.invite(None)
    shown = operator.post("/people/invite/", {"email": ""})
    sent = operator.post(*filled_in(shown, "Send an invitation", email="ann@example.org"))
    links = [for_another, *(soup(page).select_one("#link")["value"] for page in (shown, sent))]
    assert [client.get(link).status_code for link in links] == [200, 404, 200]
    assert words(sent, "#others").startswith("1 earlier invitation is still open.")
