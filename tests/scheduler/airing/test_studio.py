import pytest
from django.test import Client
from django.urls import reverse

from scheduler.models import Outcome
from scheduler.workflows.airing.plays import mark
from scheduler.workflows.airing.studio import replace_link
from tests.scheduler.airing.playout import outcomes
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask
from tests.scheduler.pages import soup, words

SCRIPT = "Warm <script>rolls</script> & pies"


@pytest.fixture
def day(channel, set_now):
    add_breaks(channel, "07:20", "08:20", "09:20", length=30)
    ask(channel, "Bakery")
    advertise("Bakery", "Rolls", script=SCRIPT)
    schedule = air(channel)
    set_now("2027-07-19T08:21+01:00")
    return schedule


@pytest.fixture
def link(operator, day):
    return soup(operator.post(reverse("studio-link", args=["fm"]), follow=True)).select_one("#studio")[
        "value"
    ]


def tick(link, slot, outcome="aired"):
    return Client().post(link, {"date": MONDAY, "mark": f"{outcome}:{slot.start}"}, follow=True)


def test_the_next_break_comes_first_with_its_script(link, day):
    page = Client().get(link)
    assert words(page, "h2") == "Next break: 08:20:00 09:20:00 Earlier today 07:20:00"
    assert words(page, ".next .script") == SCRIPT
    assert words(tick(link, day.slots.all()[1]), ".next h2") == "Next break: 09:20:00"
    play = day.slots.all()[1].play
    assert (play.source, f"{play.at:%H:%M}") == ("The presenter", "07:21")
    tick(link, play.slot, "unconfirmed")
    assert set(outcomes(day)) == {"unconfirmed"}


def test_a_presenter_cannot_tick_the_future_or_overrule_an_operator(link, day, channel, operator):
    first, _, last = day.slots.all()
    mark(channel, MONDAY, [first.start], Outcome.MISSED, operator.user)
    assert "Ask an operator" in words(tick(link, first))
    assert "still to come" in words(tick(link, last))
    assert outcomes(day) == ["missed", "unconfirmed", "unconfirmed"]


def test_a_presenter_only_ticks_and_only_today(link, day, set_now):
    tick(link, day.slots.first(), "missed")
    set_now("2027-07-22T08:21+01:00")
    tick(link, day.slots.first())
    assert set(outcomes(day)) == {"unconfirmed"}


@pytest.mark.parametrize("button", [{}, {"off": ""}])
def test_a_replaced_link_stops_working(link, day, operator, button):
    operator.post(reverse("studio-link", args=["fm"]), button)
    assert tick(link, day.slots.first()).status_code == Client().get(link).status_code == 404


def test_only_slots_that_can_be_marked_are_offered(channel, operator, set_now):
    add_breaks(channel, "08:20", length=90)
    ask(channel, "Bakery", whole_spots=True)
    first, second, _ = air(channel).slots.values_list("start", flat=True)
    replace_link(channel, is_on=True)
    set_now("2027-07-19T08:00:45+01:00")
    buttons = soup(Client().get(reverse("studio", args=[channel.studio_token]))).select("[name=mark]")
    offered = [f"aired:{first},{second}", f"aired:{first}", f"aired:{second}"]
    assert [button["value"] for button in buttons] == offered
    boxes = soup(operator.get(f"/channels/fm/aired/?from={MONDAY}")).select("[name=start]")
    assert [int(box["value"]) for box in boxes] == [first, second]
