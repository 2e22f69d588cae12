import pytest
from django.test import Client
from django.urls import reverse

from scheduler.models import Outcome
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.airing.studio import replace_link
from tests.scheduler.airing.playout import as_planned, libretime, load_log, outcomes, with_music
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask
from tests.scheduler.pages import from_a_page, soup, words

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
    question = operator.post(reverse("studio-link", args=["fm"]), from_a_page(**button))
    assert "stops working at once" in words(question)
    assert Client().get(link).status_code == 200
    operator.post(reverse("studio-link", args=["fm"]), button | {"confirm": "1"})
    assert tick(link, day.slots.first()).status_code == Client().get(link).status_code == 404


def test_a_second_click_on_making_the_link_keeps_it(link, operator):
    page = operator.post(reverse("studio-link", args=["fm"]), from_a_page(first=""), follow=True)
    assert "The studio has a new link." in words(page, "body")
    assert soup(page).select_one("#studio")["value"] == link


def test_a_late_live_read_stays_at_the_top_with_its_script(link, day, set_now):
    set_now("2027-07-19T08:45+01:00")
    page = Client().get(link)
    assert words(page, "h2") == "Still to read: 08:20:00 Next break: 09:20:00 Earlier today 07:20:00"
    assert [script.get_text() for script in soup(page).select(".script")] == [SCRIPT] * 3
    page = tick(link, day.slots.all()[1])
    assert words(page, "h2") == "Next break: 09:20:00 Earlier today 08:20:00 07:20:00"
    assert len(soup(page).select(".script")) == 2


def test_a_log_leaves_a_live_read_for_the_presenter_to_tick(channel, set_now):
    add_breaks(channel, "07:20", "08:20", "09:20", length=60)
    for name, copy in {"Bakery": {"script": SCRIPT}, "Cinema": {"cart": "1002"}}.items():
        ask(channel, name, whole_spots=True, max_per_break=1)
        advertise(name, "Offer", **copy)
    day = air(channel)
    replace_link(channel, is_on=True)
    set_now("2027-07-19T23:00+01:00")
    plays = [play for play in as_planned(day) if play.artist == "Cinema"]
    summary = load_log(channel, libretime(with_music(plays, channel, MONDAY)))
    assert str(summary) == "3 aired, 0 cut short, 0 missed, 3 unconfirmed"
    assert all("read live" in line for line in summary.findings["Unconfirmed"])
    buttons = soup(Client().get(reverse("studio", args=[channel.studio_token]))).select("[name=mark]")
    assert [button["aria-label"] for button in buttons] == ["Aired: Bakery"] * 3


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
