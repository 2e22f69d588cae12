"""One order with several lines."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.models import Order, Request, Slot
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.planning import promising
from scheduler.workflows.review import editing
from scheduler.workflows.sales import advertiser_changes, requests
from tests.scheduler.api.calls import Program, error, wish
from tests.scheduler.builders import (
    MONDAY,
    WEEK,
    add_channel,
    air,
    air_week,
    ask,
    order,
    plan,
    run,
    typed,
    window,
)
from tests.scheduler.pages import filled_in, words


def by_line(schedules):
    slots = Slot.objects.filter(schedule__in=schedules)
    return {r.line: slots.filter(request=r, line=r.line).count() for r in Request.objects.all()}


def test_each_line_has_its_own_number_and_one_order_has_them_all(channel):
    order(channel, "Bakery", 10, "Mon-Fri 07:00 09:00")
    order(channel, "Bakery", 3, "Sat 07:00 11:00")
    order(channel, "Bakery", 7, "daily 07:00 11:00", min_length=15)
    order(add_channel("am"), "Bakery", 5)
    assert Order.objects.get().lines.count() == 4
    Request.objects.filter(channel__slug="am").delete()
    assert by_line(air_week(channel)) == {1: 10, 2: 3, 3: 7}


def test_more_lines_bring_no_more_of_a_fair_share(channel):
    for hours in ("07:00 08:00", "08:00 09:00", "09:00 11:00"):
        ask(channel, "Bakery", f"daily {hours}", whole_spots=True)
    ask(channel, "Cinema", whole_spots=True)
    assert plan(channel).slots.filter(advertiser__name="Cinema").count() == 4


def test_the_same_length_and_times_are_added_only_when_that_is_meant(channel, operator):
    bakery = order(channel, "Bakery", 7, first=date(2027, 3, 1)).advertiser
    address = reverse("new-request", args=[bakery.pk])
    page = operator.post(address, typed(channel, ("Sat", "08:00", "11:00"), spots_per_week=2))
    assert "for the same length and times" in words(page)
    operator.post(*filled_in(page, "Save", as_line="on"))
    assert list(bakery.requests.values_list("line", "spots_per_week")) == [(1, 7), (2, 2)]

    program = Program()
    assert error(program.send("post", "requests", wish(bakery)))[0] == 409
    assert program.read("post", "requests", wish(bakery), as_line=True)["line"] == 2
    assert program.read("post", "requests", wish(bakery), as_line=True)["line"] == 2


def test_a_request_that_grows_into_the_next_takes_its_slots_to_a_new_line(channel):
    weekdays = order(channel, "Bakery", 5, "Mon-Fri 07:00 11:00", last=WEEK[4])
    order(channel, "Bakery", 2, "Sat 07:00 11:00", first=WEEK[5])
    editing.pin(air(channel).slots.get())
    weekdays.last_day += timedelta(days=30)
    requests.save_request(weekdays, [window("Mon-Fri 07:00 11:00")])
    assert (channel.pins.get().line, by_line(air_week(channel))) == (2, {2: 5, 1: 2})


def test_taking_one_line_off_leaves_the_other(channel):
    order(channel, "Bakery", 7, "daily 07:00 08:00")
    second = order(channel, "Bakery", 7, "daily 09:00 10:00")
    air(channel)
    Takeoff(second.advertiser, request=second).carry_out()
    assert [slot.line for slot in channel.schedules.approved().get().slots.all()] == [1]


def test_a_step_that_names_no_line_can_be_undone(channel):
    ask(channel, "Bakery", whole_spots=True)
    draft = plan(channel)
    editing.remove(draft, 0, draft.slots.first().start)
    draft.undo_steps = [
        {**s, **{k: [row[:4] for row in s[k]] for k in ("added", "removed")}} for s in draft.undo_steps
    ]
    draft.save()
    editing.undo(draft, 1)
    assert draft.slots.count() == 8


@pytest.mark.parametrize("name", ["spots_per_day", "spots_per_week", "spots_in_all"])
def test_a_second_line_is_no_way_round_a_limit_of_the_station(channel, name):
    request = ask(channel, "Bakery", "daily 07:00 08:00", first=MONDAY, whole_spots=True)
    setattr(request, name, 2)
    promising.save_as_station(request, [window("daily 07:00 08:00")])
    again = Request(**request.whose, channel=channel, **request.terms)
    with pytest.raises(Refused, match="for all of your campaigns together"):
        advertiser_changes.save_request(again, [window("daily 09:00 10:00")])


def test_today_lists_an_order_that_ends_and_renews_all_of_its_lines(channel, operator, set_now):
    april = date(2027, 4, 1), date(2027, 4, 30)
    run(channel, "Bakery", 40, *april, "Mon-Fri 07:00 11:00", price=Decimal("12.50"))
    order(channel, "Bakery", 2, "Sat 07:00 11:00", first=date(2027, 4, 10), last=april[1])
    order(channel, "Cinema", 2, first=april[0])
    set_now("2027-04-15T12:00Z")
    assert words(operator.get("/today/"), "#ending") == ""
    set_now("2027-04-16T12:00Z")
    page = operator.get("/today/")
    assert words(page, "#ending li") == "Bakery ends on Fri 30 Apr 2027 Renew"
    answer = operator.post(*filled_in(page, "Renew"), follow=True)
    assert "Renewed from Sat 1 May 2027 to Mon 31 May 2027" in words(answer)
    new = Request.objects.filter(first_day__month=5)
    assert [(r.line, r.first_day.day, r.last_day.day, r.number, str(r.price)) for r in new] == [
        (1, 1, 31, 40, "12.50"),
        (2, 8, 31, 2, "None"),
    ]
    assert words(operator.get("/today/"), "#ending") == ""


def test_a_renewal_keeps_lines_that_are_alike_and_the_weekdays_of_short_ones(channel, operator):
    dates = {"first": WEEK[1], "last": date(2027, 7, 31)}
    order(channel, "Bakery", 2, **dates)
    order(channel, "Bakery", 3, as_line=True, **dates)
    Request.objects.update(spots_per_week=2)
    saturday = run(channel, "Bakery", 4, WEEK[5], WEEK[5], "Sat 07:00 11:00", as_line=True)
    operator.post(reverse("renew-order", args=[saturday.order_id]))
    new = Request.objects.filter(first_day__month=8).order_by("line")
    assert [(r.line, r.first_day.day, r.last_day.day) for r in new] == [(1, 1, 12), (2, 1, 12), (3, 7, 7)]


def test_today_folds_away_all_but_five_of_the_orders_that_end(channel, operator, set_now):
    for number in range(7):
        order(channel, f"Shop {number}", 2, first=date(2027, 4, 1), last=date(2027, 4, 20 + number))
    set_now("2027-04-16T12:00Z")
    page = operator.get("/today/")
    assert words(page, "#ending > ul").count("Renew") == 5
    assert words(page, "#ending details").startswith("2 more Shop 5 ends")
