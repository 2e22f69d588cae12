import pytest
from django.urls import reverse

from scheduler.models import Advertiser, User
from scheduler.workflows.people.accounts import invite
from tests.scheduler.builders import PASSWORD, ask
from tests.scheduler.pages import words


@pytest.fixture
def bakery(db):
    return Advertiser.objects.create(name="Bakery")


def test_an_invitation_makes_one_account(client, bakery):
    link = invite(bakery)
    home = client.post(link, {"email": "Shop@Example.org", "password": PASSWORD}, follow=True)
    assert words(home, "title") == "My airtime · Fairslot"
    assert client.post(link, {"email": "second@example.org", "password": PASSWORD}).status_code == 404
    assert list(User.objects.values_list("email", "advertiser", "is_operator")) == [
        ("shop@example.org", bakery.pk, False)
    ]
    client.logout()
    assert client.login(username="SHOP@example.org", password=PASSWORD)


def test_an_invitation_expires(client, bakery, set_now):
    link = invite(bakery)
    set_now("2027-01-15T00:00Z")
    assert words(client.get(link), "h1") == "This invitation no longer works"


@pytest.mark.parametrize(
    ("email", "password", "cause"),
    [
        ("operator@example.org", PASSWORD, "already has an account"),
        ("shop@example.org", "password", "too common"),
    ],
)
def test_a_refused_form_leaves_the_invitation_open(client, operator, bakery, email, password, cause):
    link = invite(bakery)
    assert cause in words(client.post(link, {"email": email, "password": password}))
    assert words(client.get(link), "h1") == "Make your account"


def test_names_are_unique_whatever_their_case(operator):
    Advertiser.objects.create(name="Épicerie")
    assert "Another advertiser has this name" in words(
        operator.post(reverse("new-advertiser"), {"name": "éPICERIE", "weight": 1})
    )


def test_archiving_withdraws_the_requests(operator, channel, bakery):
    ask(channel, "Bakery")
    operator.post(
        reverse("edit-advertiser", args=[bakery.pk]),
        {"name": "Bakery", "archived": "on", "weight": 1},
    )
    assert (bakery.requests.count(), bakery.requests.active().count()) == (1, 0)
