import pytest

from scheduler.workflows.people import accounts
from tests.scheduler.builders import PASSWORD
from tests.scheduler.pages import words


@pytest.mark.parametrize("password", [PASSWORD, "a wrong one"])
def test_only_the_right_password_reveals_that_an_account_is_switched_off(operator, client, password):
    accounts.switch(accounts.create_user("ann@example.org", PASSWORD, None), on=False, by=operator.user)
    page = client.post("/sign-in/", {"username": "Ann@example.org", "password": password})
    assert ("switched off" in words(page, ".notice.error")) == (password == PASSWORD)
    assert not client.get("/today/").wsgi_request.user.is_authenticated
