"""A page makes as many queries for a large, old station as for a small, new one."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduler.clock import dates_from
from scheduler.models import Outcome
from scheduler.workflows.airing import studio
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.people.accounts import create_user, invite
from scheduler.workflows.review import editing
from tests.scheduler.builders import MONDAY, PASSWORD, WEEK, add_breaks, advertise, air, ask, order, plan
from tests.scheduler.views.test_access import routes


@pytest.mark.slow
def test_queries_do_not_grow_with_advertisers_slots_or_history(channel, operator, set_now):
    studio.replace_link(channel, is_on=True)
    first = order(channel, "Bakery", 14)

    def grow(shops, starts, past):
        set_now("2027-01-01T00:00Z")
        add_breaks(channel, *starts)
        for number in shops:
            shop = order(channel, f"Shop {number}", 7).advertiser
            advertise(shop.name, "Sale", script="Hello")
            advertise(shop.name, "Next sale", script="Hello", by_operator=False)
            ask(channel, f"Stall {number}", max_total=30)
            ask(channel, "Bakery", campaign=f"Cakes {number}", max_total=30)
            create_user(f"shop{number}@example.org", PASSWORD, shop)
            invite(shop)
            channel.blocks.create(first_day=WEEK[5], start=f"20:{number}", last_day=WEEK[5], end="21:00")
        days = [air(channel, on, effort="quick") for on in (*past, *WEEK[:3])]
        set_now("2027-07-20T06:30+01:00")
        for day in days[:-2]:
            mark(channel, day.date, [slot.start for slot in day.slots.all()], Outcome.MISSED, operator.user)
        ask(channel, f"Latecomer {shops[0]}", max_total=30)
        draft = plan(channel, WEEK[2], effort="quick")
        editing.pin(draft.slots.first())
        return draft

    def queries(draft):
        keys = {"advertisers": first.advertiser_id, "requests": first.pk, "schedules": draft.pk}
        keys["advertisements"] = advertisement.pk
        known = {
            "slug": "fm",
            "on": draft.date,
            "start": draft.slots.last().start,
            "token": channel.studio_token,
        }
        counts = {}
        for name, pattern, arguments in routes():
            known["pk"] = keys.get(pattern.partition("/")[0])
            if all(map(known.get, arguments)) and not pattern.startswith(("api/", "health/")):
                url = reverse(name, kwargs={key: known[key] for key in arguments})
                with CaptureQueriesContext(connection) as made:
                    if operator.get(url).status_code == 200:
                        counts[name] = len(made)
        return counts

    advertisement = advertise("Bakery", "Rolls")
    few = queries(grow(range(2), ["10:20", "11:20"], [MONDAY - timedelta(days=1)]))
    many = queries(
        grow(range(2, 7), ["12:20", "13:20", "14:20", "15:20"], dates_from(MONDAY - timedelta(days=9), 4))
    )
    assert len(few) > 30
    assert {name: (few[name], count) for name, count in many.items() if count > few[name]} == {}
