"""Names that differ only in how they are written are one name, wherever they are typed."""

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats.writing.spreadsheets import write_requests
from scheduler.models import Advertiser
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales.advertisers import find_advertiser
from tests.scheduler.builders import MONDAY, add_channel, air, ask
from tests.scheduler.pages import words

NAME = "Joe's Café"
ALIKE = ["Joe’s Café", "Joe's  Café", "Joe's\xa0Café", "Joe's Cafe\u0301"]


def edit(operator, advertiser, name):
    return operator.post(reverse("edit-advertiser", args=[advertiser.pk]), {"name": name, "weight": 3})


@pytest.mark.parametrize("name", [*ALIKE, "JOE'S CAFÉ"])
def test_a_name_is_taken_and_found_however_it_is_written(operator, name):
    joe, other = (Advertiser.objects.create(name=stored) for stored in (NAME, "Bakery"))
    for page in (operator.post("/new-advertiser/", {"name": name, "weight": 1}), edit(operator, other, name)):
        assert "Another advertiser has this name" in words(page)
    assert find_advertiser(name) == joe
    assert NAME in words(operator.get("/advertisers/", {"q": name}), "table")


@pytest.mark.parametrize("name", ALIKE)
def test_two_stored_names_that_are_alike_stay_apart(operator, channel, name):
    both = [ask(channel, NAME).advertiser, ask(channel, name, min_length=45).advertiser]
    for advertiser in both:
        assert edit(operator, advertiser, advertiser.name).status_code == 302
        assert find_advertiser(advertiser.name) == find_advertiser(advertiser.name.upper()) == advertiser
    assert "Another advertiser has this name" in words(edit(operator, both[1], NAME.upper()))
    exported = write_requests(channel)
    assert str(load("requests", channel, exported)) == "0 added, 0 changed, 2 unchanged"
    load("requests", other := add_channel("am"), exported)
    assert write_requests(other) == exported


def test_a_name_that_fits_none_or_several_is_refused(db):
    Advertiser.objects.bulk_create(Advertiser(name=name) for name in ALIKE)
    with pytest.raises(Refused, match="Write the name exactly"):
        find_advertiser(NAME)
    with pytest.raises(Refused, match="There is no advertiser"):
        find_advertiser("Bakery")


def test_export_finds_an_advertiser_with_either_apostrophe(channel, fairslot):
    ask(channel, "Joe's")
    air(channel)
    assert "Joe's" in fairslot(
        "export", "--channel=fm", f"--date={MONDAY}", "--format=csv", "--advertiser=joe’s"
    )
