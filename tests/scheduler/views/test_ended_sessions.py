import pytest
from django.test import Client

from scheduler.models import Advertiser, User
from scheduler.workflows.people import accounts
from tests.scheduler.builders import PASSWORD, ask
from tests.scheduler.pages import filled_in, words


@pytest.mark.parametrize("by_earlier_release", [False, True])
def test_switching_an_account_on_again_revives_no_session(operator, sign_in, by_earlier_release):
    lost_phone = sign_in(Advertiser.objects.create(name="Bakery"))
    if by_earlier_release:
        User.objects.filter(pk=lost_phone.user.pk).update(is_active=False)
    else:
        accounts.switch(lost_phone.user, on=False, by=operator.user)
    accounts.switch(lost_phone.user, on=True, by=operator.user)
    assert lost_phone.get("/password/").status_code == 302
    assert operator.get("/password/").status_code == 200


def test_switching_on_an_account_that_is_on_signs_nobody_out(operator, sign_in):
    baker = sign_in(Advertiser.objects.create(name="Bakery"))
    accounts.switch(baker.user, on=True, by=operator.user)
    assert baker.get("/password/").status_code == 200


@pytest.mark.parametrize(
    ("referrer", "fields", "landing"),
    [
        ("http://testserver/password/?a=1", {}, "Change your password"),
        ("", {}, "Bakery"),
        ("http://elsewhere.example/password/", {}, "Bakery"),
        ("http://testserver//elsewhere.example/", {}, "Bakery"),
        ("http://testserver/requests/{}/withdraw/", {"confirm": 1}, "Bakery"),
    ],
)
def test_signing_in_after_a_button_leads_to_a_page(channel, referrer, fields, landing):
    asked, client = ask(channel, "Bakery"), Client()
    accounts.create_user("ann@example.org", PASSWORD, asked.advertiser)
    headers = {"Referer": referrer.format(asked.pk)}
    page = client.post(f"/requests/{asked.pk}/withdraw/", fields, headers=headers, follow=True)
    assert "You were no longer signed in, so nothing was changed." in words(page)
    page = client.post(
        *filled_in(page, "Sign in", username="ann@example.org", password=PASSWORD), follow=True
    )
    assert (page.status_code, words(page, "h1")) == (200, landing)


def test_opening_the_address_of_a_button_gives_a_page(operator, channel):
    page = operator.get(f"/requests/{ask(channel, 'Bakery').pk}/renew/")
    assert (page.status_code, words(page, "h1")) == (405, "Nothing was changed")
