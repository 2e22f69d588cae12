"""A limit counts what has aired, and a promise is checked as it is saved."""

from functools import partial

import pytest

from scheduler.errors import Refused
from scheduler.models import Advertiser, Request, Slot, Status
from scheduler.workflows.planning import promising
from scheduler.workflows.sales import advertiser_changes
from tests.scheduler.builders import add_breaks, order, race, typed, window
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import words


def unsaved(channel, name, **terms):
    advertiser, _ = Advertiser.objects.get_or_create(name=name)
    usual = {"first_day": day(0), "last_day": day(27), "min_length": 30, "whole_spots": True}
    return Request(advertiser=advertiser, channel=channel, **usual | terms)


def test_new_campaigns_are_no_way_round_the_stations_weekly_limit(desk):
    request = unsaved(desk.channel, "Bakery", spots_per_week=7)
    promising.save_as_station(request, [window("Mon 08:00 18:00")])
    desk.air(0, 7)
    for number, weekday in ((1, "Tue"), (2, "Wed"), (3, "Thu")):
        desk.go_to(number)
        advertiser_changes.withdraw(request)
        request = unsaved(desk.channel, "Bakery", spots_per_week=7, campaign=weekday, first_day=day(number))
        advertiser_changes.save_request(request, [window(f"{weekday} 08:00 18:00")])
        desk.air(number, 7 - number)
    assert Slot.objects.filter(schedule__status=Status.APPROVED).count() == 7
    assert desk.air(7, 7) == 7


def test_nor_is_swapping_the_numbers_of_two_campaigns(desk):
    def ask_for(request, spots, weekday):
        request.spots_per_week = spots
        advertiser_changes.save_request(request, [window(f"{weekday} 08:00 18:00")])

    one, other = (
        unsaved(desk.channel, "Bakery", spots_per_week=7),
        unsaved(desk.channel, "Bakery", campaign="B"),
    )
    promising.save_as_station(one, [window("Sun 08:00 18:00")])
    ask_for(one, 1, "Sun")
    ask_for(other, 6, "Mon")
    desk.air(0, 7)
    desk.go_to(1)
    ask_for(other, 1, "Sun")
    ask_for(one, 6, "Tue")
    assert desk.air(1, 6) == 1


def test_a_new_campaign_is_no_way_round_the_daily_limit(desk):
    request = unsaved(desk.channel, "Bakery", max_total=90)
    promising.save_as_station(request, [window("daily 08:00 09:00")])
    assert desk.air(0, 1) == 2
    desk.go_to(0, "12:00")
    advertiser_changes.withdraw(request)
    again = unsaved(desk.channel, "Bakery", max_total=90, campaign="Again")
    advertiser_changes.save_request(again, [window("daily 15:00 18:00")])
    assert desk.air(0, 1) == 3


@pytest.mark.django_db(transaction=True)
def test_of_two_promises_sent_together_one_gets_the_last_room(channel):
    add_breaks(channel, "08:20", length=30)
    promises = [unsaved(channel, name, spots_per_week=7, promised=True) for name in ("Bakery", "Cinema")]
    saving = (partial(promising.save_as_station, each, [window("daily 08:00 09:00")]) for each in promises)
    [refusal] = filter(None, race(*saving))
    assert ("there is room for 0 of the 7 spots" in refusal, Request.objects.count()) == (True, 1)


def test_an_oversold_promise_can_be_lowered_to_what_it_has_but_not_raised(desk):
    bakery = order(desk.channel, "Bakery", 40, max_per_break=2)
    order(desk.channel, "Cinema", 64, max_per_break=2)
    desk.air(0, 7)
    assert Slot.objects.filter(request=bakery).count() == 32
    desk.change(bakery, spots_per_week=32, anyway=False)
    with pytest.raises(Refused, match="there is room for"):
        desk.change(bakery, spots_per_week=33, anyway=False)
    assert Request.objects.get(pk=bakery.pk).spots_per_week == 32


def test_the_form_refuses_a_limit_per_break_for_slots_of_any_length(desk):
    advertiser = Advertiser.objects.create(name="Bakery")
    fields = typed(desk.channel, ("daily", "08:00", "10:00"), first_day=day(0), last_day=day(6))
    page = desk.client.post(
        f"/advertisers/{advertiser.pk}/new-request/", fields | {"whole_spots": "False", "max_per_break": 2}
    )
    assert "A limit per break applies only to an advertisement of an exact length" in words(page)
    assert not Request.objects.exists()
