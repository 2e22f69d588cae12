"""Prices, the billing export, the Month page and an order's confirmation."""

import csv
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scheduler.errors import Refused
from scheduler.formats.spelling import read_money
from scheduler.models import Advertiser, Outcome, Request, Station
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.sales import requests
from tests.scheduler.api.calls import Program, error
from tests.scheduler.builders import ask, order, run, typed
from tests.scheduler.ledger.desk import day
from tests.scheduler.pages import soup, words


@pytest.fixture
def billing(fairslot):
    def rows(first=0, days=7):
        text = fairslot(
            "export", "--channel", "fm", "--date", day(first), "--days", days, "--format", "billing"
        )
        return [",".join(row) for row in csv.reader(text.splitlines())]

    return rows


def test_only_past_spots_that_did_not_fail_are_billed(desk, billing):
    order(desk.channel, "Bakery", 14, price=Decimal("0.10"), reference="=PO 7")
    order(desk.channel, "Bakery", 7, min_length=15, price=Decimal("0.07"))
    ask(desk.channel, "Cinema", whole_spots=True, max_total=30)
    ask(desk.channel, "Appeal", whole_spots=True, filler=True)
    desk.air(0, 7)
    desk.mark(0, Outcome.AIRED)
    desk.mark(1, Outcome.CUT_SHORT)
    desk.go_to(2, "20:00")
    assert billing() == [
        "advertiser,campaign,reference,ordered,aired,unconfirmed,missed,owed,amount",
        "Bakery,,'=PO 7,21,3,3,3,3,0.54",
        "Cinema,,,,1,1,1,0,",
    ]


def test_a_new_price_leaves_earlier_days_alone_unless_it_corrects_them(desk, billing):
    request = order(desk.channel, "Bakery", 7)
    desk.air(0, 7)
    desk.go_to(2)
    desk.change(request, price=Decimal(10))
    desk.go_to(3)
    desk.change(request, price=Decimal(20), since=day(5))
    desk.go_to(7)
    desk.change(request, price=Decimal(99))
    assert billing()[1].endswith(",90.00")
    desk.change(request, price=Decimal(1), since=day(4))
    assert billing()[1].endswith(",43.00")


def test_a_make_good_costs_what_its_spot_would_have(desk, billing):
    request = order(desk.channel, "Bakery", 7, price=Decimal(10))
    desk.air(0, 7)
    desk.mark(6)
    desk.go_to(7)
    desk.change(request, price=Decimal(20))
    desk.air(7, 7)
    desk.go_to(14)
    assert [billing(first)[1] for first in (0, 7)] == [
        "Bakery,,,7,0,6,1,0,60.00",
        "Bakery,,,7,0,8,0,0,150.00",
    ]


def test_a_monthly_price_is_for_the_days_covered(desk, billing):
    request = ask(desk.channel, "Bakery", first=date(2027, 7, 22), price_per_month=Decimal(100))
    assert [billing(*span)[1].rpartition(",")[2] for span in ((-18, 31), (13, 31), (-18, 62))] == [
        "32.26",
        "100.00",
        "132.26",
    ]
    desk.go_to(23)
    requests.withdraw(request)
    assert (billing(13, 31)[1], len(billing(44, 30))) == ("Bakery,,,,0,0,0,0,32.26", 1)


def test_a_month_that_was_billed_or_not_covered_stays_so(desk, billing):
    request = ask(desk.channel, "Bakery", first=day(0), last=day(12), price_per_month=Decimal(310))
    desk.go_to(48)
    desk.change(request, last_day=day(73))
    assert [billing(*span)[1:] for span in ((-18, 31), (13, 31), (44, 30))] == [
        ["Bakery,,,,0,0,0,0,130.00"],
        [],
        ["Bakery,,,,0,0,0,0,268.67"],
    ]
    for change in ({"first_day": day(48)}, {"filler": True, "price_per_month": None}):
        with pytest.raises(Refused, match="End it, and make a new one"):
            desk.change(request, **change)


def test_a_make_good_in_another_order_is_billed_to_the_one_that_was_owed(desk, billing):
    order(desk.channel, "Bakery", 7, last=day(6), price=Decimal(100), campaign="A")
    order(desk.channel, "Bakery", 7, first=day(7), last=day(13), price=Decimal(1), campaign="B")
    desk.air(0, 7)
    desk.mark(6)
    desk.air(7, 7)
    desk.go_to(14)
    assert [row.rpartition(",")[2] for row in billing(0, 14)[1:]] == ["700.00", "7.00"]


def test_a_confirmation_follows_a_new_price_and_a_take_off(desk):
    request = run(desk.channel, "Bakery", 42, day(0), day(20), price=Decimal(10))
    desk.go_to(7)
    desk.change(request, price=Decimal(20))
    Takeoff(request.advertiser, day(14)).carry_out()
    assert words(desk.client.get(request.order.get_absolute_url()), "td.number") == "28 420.00"


def test_orders_with_their_own_references_have_their_own_rows(desk, billing):
    for reference, hours in (("A1", "08:00 11:00"), ("B2", "15:00 18:00")):
        order(desk.channel, "Bakery", 7, f"daily {hours}", reference=reference)
    assert billing()[1:] == ["Bakery,,A1,7,0,0,0,0,", "Bakery,,B2,7,0,0,0,0,"]


def test_the_month_agrees_with_the_statements_and_its_queries_do_not_grow(desk):
    Station.objects.create(currency="£")

    def queries(names):
        desk.go_to(-1, "12:00")
        for name in names:
            run(desk.channel, name, 6, day(0), day(20), price=Decimal("1200.5"))
            order(desk.channel, name, 2, min_length=15, price_per_month=Decimal(31))
        desk.air(0, 3)
        desk.mark(0)
        counts = []
        for kind in ("", "billing", "statements"):
            with CaptureQueriesContext(connection) as made:
                assert desk.client.get("/month/", {"month": "2027-07", "format": kind}).status_code == 200
            counts.append(len(made))
        return counts

    assert queries(["A", "B", "C", "D"]) == queries(["E", "F", "G"])
    page = soup(desk.client.get("/month/", {"month": "2027-07"}))
    statements = soup(desk.client.get("/month/", {"month": "2027-07", "format": "statements"}))
    amounts = [row.select("td")[-1].get_text() for row in page.select("tbody tr")]
    assert amounts == [each.select(".figures dd")[-1].get_text() for each in statements.select(".statement")]
    assert (len(amounts), page.select("tfoot td")[-1].get_text()) == (7, "£91.00")


@pytest.mark.parametrize("month", ["", "July", "2027-13", "9999-12", "0001-01"])
def test_a_month_that_is_none_is_named(operator, month):
    assert words(operator.get("/month/", {"month": month}), "#field-errors").startswith("Month")


def test_a_station_without_prices_sees_none(desk):
    request = order(desk.channel, "Bakery", 7)
    desk.air(0, 1)
    statement = reverse("statement", args=[request.advertiser_id])
    for address in (
        "/month/?month=2027-07",
        request.order.get_absolute_url(),
        f"{statement}?first={day(0)}&last={day(6)}",
    ):
        assert not any(word in words(desk.client.get(address)) for word in ("Amount", "billed", "price"))
    assert soup(desk.client.get(request.get_absolute_url())).select_one("[name=price]").find_parent("details")


def test_the_form_and_the_confirmation_show_the_total(desk, sign_in):
    bakery = Advertiser.objects.create(name="Bakery", contact="The manager\n1 High Street", note="Pays late")
    fields = typed(desk.channel, ("daily", "08:00", "18:00"), first_day="2028-04-01", last_day="2028-04-30")
    fields |= {"spots_in_all": 100, "promised": "on", "price": "12,50", "reference": "PO 7"}
    address = reverse("new-request", args=[bakery.pk])
    assert words(desk.client.post(address, fields | {"check": 1}), "#total") == "In all: 100 spots, 1,250.00."
    desk.client.post(address, fields)
    ask(
        desk.channel,
        "Bakery",
        "Sat 20:00 21:00",
        first=date(2028, 4, 1),
        last=date(2028, 4, 30),
        spots_per_day=2,
        whole_spots=True,
        price=Decimal(5),
    )
    client = sign_in(bakery)
    page = client.get(bakery.orders.get().get_absolute_url())
    assert words(page, "tfoot") == "In all 110 1,300.00"
    assert "1 High Street Your reference: PO 7" in words(page)
    assert "Pays late" not in page.text + client.get(bakery.get_absolute_url()).text
    assert "Pays late" in desk.client.get(bakery.get_absolute_url()).text


def test_only_the_station_sets_a_price_and_an_older_program_does_not_wipe_it(desk):
    request = ask(desk.channel, "Bakery", whole_spots=True, spots_per_day=1, reference="PO 7")
    address, own = f"requests/{request.pk}", Program(request.advertiser)
    given = desk.program.read("get", address)
    assert error(own.send("put", address, given | {"price": "1"}))[0] == 403
    assert error(own.send("put", address, given | {"filler": True}))[0] == 403
    desk.program.read("put", address, given | {"price": "12.5"})
    assert "has sold these spots" in error(own.send("delete", address))[1]
    old = {
        name: value for name, value in given.items() if name not in ("price", "reference", "spots_per_day")
    }
    desk.program.read("put", address, old | {"max_per_break": 2})
    stored = Request.objects.get()
    assert (stored.price, stored.reference, stored.spots_per_day) == (Decimal("12.50"), "PO 7", 1)


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("12", "12.00"),
        ("12,5", "12.50"),
        ("$1,200.05", "1200.05"),
        ("1.200,50 €", "1200.50"),
        ("1 200 kr", "1200.00"),
        ("EUR 0.07", "0.07"),
    ],
)
def test_money_is_read_exactly(text, amount):
    assert str(read_money(text)) == amount


@pytest.mark.parametrize("text", ["-5", "0.125", "1,200,50", "1e3", "NaN", "twelve", "1234567890"])
def test_what_is_not_an_amount_is_refused(text):
    with pytest.raises(ValueError, match="is not an amount of money"):
        read_money(text)
