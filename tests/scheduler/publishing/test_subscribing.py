from urllib.parse import parse_qs, urlsplit

import pytest

from scheduler.models import Advertiser
from tests.scheduler.pages import soup


@pytest.mark.parametrize(
    ("button", "host"), [("Outlook.com", "outlook.live.com"), ("Microsoft 365", "outlook.office.com")]
)
def test_each_kind_of_outlook_account_has_its_button(operator, button, host):
    bakery = Advertiser.objects.create(name="Bread & Butter #1")
    link = urlsplit(soup(operator.get(bakery.get_absolute_url())).find("a", string=button)["href"])
    assert (link.netloc, link.path) == (host, "/calendar/0/addfromweb")
    assert parse_qs(link.query) == {"url": [f"http://testserver{bakery.feed_path}"], "name": [bakery.name]}
