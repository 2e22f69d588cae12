import pytest
from django.core.management import call_command
from django.urls import reverse

from scheduler.clock import zone_names
from scheduler.workflows.station.channels import is_recommended, zone_advice
from tests.scheduler.pages import soup, words


@pytest.mark.parametrize(
    ("zone", "parts"),
    [
        ("EST", ["no summer time", "America/New_York"]),
        ("MST", ["no summer time", "America/Denver", "America/Phoenix"]),
        ("Etc/GMT+5", ["UTC-5", "America/New_York"]),
        ("GMT", ["no summer time", "Europe/London"]),
        ("US/Pacific", ["old name", "America/Los_Angeles"]),
        ("EST5EDT", ["old name", "America/New_York"]),
        ("CET", ["old name", "Europe/"]),
    ],
)
def test_a_fixed_offset_or_an_old_name_is_given_a_city(zone, parts):
    assert [part for part in parts if part not in zone_advice(zone)] == []


def test_every_zone_but_a_citys_and_utc_gets_advice():
    assert [zone for zone in zone_names() if bool(zone_advice(zone)) == is_recommended(zone)] == []
    assert zone_advice("America/Phoenix") == zone_advice("UTC") == ""


def test_the_pages_take_such_a_zone_and_warn(operator):
    form = {"name": "FM", "slug": "fm", "time_zone": "EST", "day_start": "06:00"}
    assert "no summer time" in words(operator.post("/new-channel/", form, follow=True))
    settings = operator.get(reverse("edit-channel", args=["fm"]))
    assert "no summer time" in words(settings)
    assert {"EST", "UTC"} & {option["value"] for option in soup(settings).select("#zones option")} == {"UTC"}


def test_the_command_accepts_a_fixed_offset_and_warns(db, capsys):
    call_command("addchannel", "ny", "--time-zone", "EST")
    printed = capsys.readouterr()
    assert (printed.out, "no summer time" in printed.err) == ("Added ny.\n", True)
