import pytest
from django.urls import reverse

from scheduler.models import Advertiser, Daypart, Request
from scheduler.workflows.sales.hours_grid import draw
from tests.scheduler.builders import add_breaks, ask, typed, window
from tests.scheduler.pages import words


@pytest.mark.parametrize(
    ("before", "stroke", "erase", "after"),
    [
        ("Mon 06:15 07:00", "Mon 07:00 09:00", False, ["Mon 06:15 09:00"]),
        ("Fri 22:00 02:00", "Mon 07:00 09:00", False, ["Fri 22:00 02:00", "Mon 07:00 09:00"]),
        ("Sun 22:00 02:00", "Mon 00:00 01:00", True, ["Sun 22:00 24:00", "Mon 01:00 02:00"]),
    ],
)
def test_drawing_changes_only_the_time_under_the_stroke(before, stroke, erase, after):
    drawn = draw([window(before)], window(stroke), erase=erase)
    assert [(w.days, w.start, w.end) for w in drawn] == [(w.days, w.start, w.end) for w in map(window, after)]


def test_checking_gives_an_estimate_and_saves_nothing(sign_in, channel):
    add_breaks(channel, "10:20", length=600)
    ask(channel, "Cinema")
    bakery = Advertiser.objects.create(name="Bakery")
    client, url = sign_in(bakery), reverse("new-request", args=[bakery.pk])
    page = client.post(url, typed(channel, ("Tue", "10", "11"), check=1))
    assert words(page, "#estimate li") == "Tue 2 Mar 2027: 5 min"
    assert words(page, "#grid .chosen") == "1 other"
    assert "Cinema" not in page.text
    assert "No break fits" in words(client.post(url, typed(channel, ("Tue", "8", "9"), check=1)))
    assert Request.objects.count() == 1


def test_an_operator_replaces_the_dayparts(operator):
    row = {"form-0-name": "Lunch", "form-0-days": "daily", "form-0-start": "noon", "form-0-end": "2pm"}
    operator.post(reverse("dayparts"), row | {"form-TOTAL_FORMS": 2, "form-INITIAL_FORMS": 2})
    assert [(p.name, p.days, p.start.hour, p.end.hour) for p in Daypart.objects.all()] == [
        ("Lunch", 127, 12, 14)
    ]
