import re

import pytest
from django.core.management import CommandError
from django.test import Client

from scheduler.errors import Refused
from scheduler.models import ApiToken, User
from scheduler.workflows.people import accounts, api_tokens
from tests.scheduler.api.calls import Program
from tests.scheduler.stored import stored


def status_with(token):
    return Client().get("/api/v1/channels", headers={"Authorization": f"Bearer {token}"}).status_code


def test_the_page_shows_a_token_once_and_revokes_it(operator):
    page = operator.post("/api-tokens/", {"name": "<b>Sales</b>"})
    [token] = re.findall(r"fairslot_[\w-]+", page.text)
    assert status_with(token) == 200
    assert "no-store" in page["Cache-Control"]
    assert "<b>Sales" not in page.text
    assert token not in operator.get("/api-tokens/").text + str(stored()) + str(ApiToken.objects.values())

    assert "already has a token named" in operator.post("/api-tokens/", {"name": "<b>Sales</b>"}).text
    operator.post(f"/api-tokens/{ApiToken.objects.get().pk}/revoke/")
    assert status_with(token) == 401


def test_the_commands_make_and_revoke_tokens(operator, fairslot):
    account = ["--email", "Operator@example.org"]
    [plain] = fairslot("addtoken", *account).splitlines()
    [playout] = fairslot("addtoken", *account, "--name", "Studio", "--playout").splitlines()
    assert (status_with(plain), status_with(playout)) == (200, 403)
    with pytest.raises(CommandError, match="one of: “Studio”, “Token 1”"):
        fairslot("revoketoken", *account)
    fairslot("revoketoken", *account, "--name", "Studio")
    assert (status_with(plain), status_with(playout)) == (200, 401)
    fairslot("revoketoken", *account, "--all")
    assert status_with(plain) == 401
    with pytest.raises(CommandError, match="No account has the address"):
        fairslot("addtoken", "--email", "nobody@example.org")


def test_switching_an_account_off_ends_its_tokens_for_good(operator, bakery):
    agency = Program(bakery)
    assert "1 API token was revoked" in operator.post(f"/people/{agency.user.pk}/off/", follow=True).text
    with pytest.raises(Refused, match="switched off"):
        api_tokens.add(agency.user)
    accounts.switch(agency.user, on=True, by=operator.user)
    assert status_with(agency.token) == 401


def test_a_token_does_not_work_for_an_account_that_is_off_by_any_means(sales):
    User.objects.update(is_active=False)
    assert status_with(sales.token) == 401


def test_what_tokens_an_account_can_have(bakery):
    user = Program(bakery).user
    with pytest.raises(Refused, match="Only an operator's account"):
        api_tokens.add(user, playout_only=True)
    with pytest.raises(Refused, match="at most 100 characters"):
        api_tokens.add(user, "x" * 101)
    for _ in range(api_tokens.MOST_TOKENS - 1):
        api_tokens.add(user)
    with pytest.raises(Refused, match="at most 20 tokens"):
        api_tokens.add(user)
