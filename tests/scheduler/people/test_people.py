import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Advertiser, User
from scheduler.workflows.people import accounts
from tests.scheduler.builders import PASSWORD
from tests.scheduler.pages import soup, words


@pytest.fixture
def baker(sign_in):
    return sign_in(Advertiser.objects.create(name="Bakery"))


def link_on(page):
    return soup(page).select_one("#link")["value"]


def test_a_bare_post_gives_an_invitation_link(operator, baker, client):
    link = link_on(operator.post(reverse("invite", args=[baker.user.advertiser_id])))
    assert "airtime for Bakery" in words(client.get(link))


def test_a_password_link_works_once(operator, baker, client):
    link = link_on(operator.post(reverse("reset-link", args=[baker.user.pk])))
    chosen = {"new_password1": "a new secret", "new_password2": "a new secret"}
    assert words(client.post(client.get(link).url, chosen, follow=True), "h1") == "Bakery"
    assert words(client.get(link), "h1") == "This link no longer works"


def test_switching_off_ends_the_session_and_the_password_link(operator, baker, client):
    link = link_on(operator.post(reverse("reset-link", args=[baker.user.pk])))
    operator.post(reverse("switch-off", args=[baker.user.pk]))
    assert words(baker.get("/", follow=True), "h1") == "Sign in"
    assert words(client.get(link), "h1") == "This link no longer works"
    operator.post(reverse("switch-on", args=[baker.user.pk]))
    assert client.login(username=baker.user.email, password=PASSWORD)


def test_one_operator_always_remains(operator):
    page = operator.post(reverse("switch-off", args=[operator.user.pk]), follow=True)
    assert "cannot switch your own account" in words(page)
    second = accounts.create_user("second@example.org", PASSWORD, None)
    accounts.switch(second, on=False, by=operator.user)
    with pytest.raises(Refused, match="has been switched off"):
        accounts.switch(operator.user, on=False, by=second)
    assert list(User.objects.filter(is_active=True)) == [operator.user]


@pytest.mark.parametrize(("query", "found"), [("éPIC", "Épicerie"), ("car north", "North Motors"), ("%", "")])
def test_advertisers_are_found_by_name_or_category(operator, query, found):
    Advertiser.objects.create(name="Épicerie")
    Advertiser.objects.create(name="North Motors", category="Car dealers")
    assert words(operator.get(reverse("advertisers"), {"q": query}), "tbody a") == found


@pytest.mark.parametrize("route", ["people", "advertisers"])
def test_queries_do_not_grow_with_advertisers(operator, baker, django_assert_num_queries, route):
    with CaptureQueriesContext(connection) as few:
        operator.get(reverse(route))
    count = len(few)
    for n in range(20):
        User.objects.create(email=f"{n}@example.org", advertiser=Advertiser.objects.create(name=f"Shop {n}"))
    with django_assert_num_queries(count):
        assert "Shop 19" in words(operator.get(reverse(route)))
