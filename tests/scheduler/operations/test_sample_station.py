"""The sample station is full whenever it is made, and is never mixed into a real one."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from scheduler.clock import dates_from
from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Debt, Outcome, Schedule, Slot, Status, TrailEntry
from scheduler.views.today import Kind
from scheduler.workflows.operations.sample_station import history
from scheduler.workflows.operations.sample_station.orders import AT_BREAKFAST
from scheduler.workflows.operations.sample_station.station import OPERATOR, create_station


@pytest.mark.parametrize("existing", ["channel", "operator"])
def test_an_installation_that_is_in_use_gets_no_sample(db, request, existing):
    request.getfixturevalue(existing)
    with pytest.raises(Refused, match="empty"):
        create_station()
    assert not Advertiser.objects.exists()


@pytest.fixture
def visitor_at(db, client, set_now):
    def make_sample(moment):
        set_now(moment)
        assert client.login(username=OPERATOR, password=create_station())
        return client

    return make_sample


def check_days(today, past_days):
    first = today - timedelta(past_days)
    assert list(Schedule.objects.order_by("date").values_list("date", "status")) == [
        *((on, Status.APPROVED) for on in dates_from(first, past_days + 2)),
        (today + timedelta(2), Status.DRAFT),
    ]
    assert not Slot.objects.filter(schedule__date__lt=today, play=None).exists()
    assert all(day.created_at <= day.approved_at < day.day.start for day in Schedule.objects.approved())
    times = list(TrailEntry.objects.order_by("pk").values_list("at", flat=True))
    assert times == sorted(times)
    assert times[-1] == timezone.now()


def check_today(visitor):
    """Only what was missed yesterday is still owed."""
    yesterday = Channel.objects.get().clock.today() - timedelta(1)
    owed = Slot.objects.filter(schedule__date=yesterday, request__promised=True, play__outcome=Outcome.MISSED)
    page = visitor.get("/today/").context
    # In the small hours a log is due too, and late in the week a make-good may need a day planned again.
    assert [item.title for item in page["items"] if item.kind not in (Kind.LOGS, Kind.OVERTAKEN)] == [
        "1 draft waits for you",
        "1 request waits to be accepted",
        "1 advertisement waits for approval",
        "1 spot is owed" if owed.count() == 1 else f"{owed.count()} spots are owed",
    ]
    assert [order.advertiser.name for order in page["ending"]] == [
        "Farmers' Market",
        "Old Mill Garden Centre",
    ]


def check_turns(visitor):
    slots = Slot.objects.filter(schedule__status=Status.APPROVED, advertiser__name__in=AT_BREAKFAST)
    by_day = Counter(slots.values_list("advertiser__name", "schedule__date"))
    for name in AT_BREAKFAST:
        assert len({count for (who, _), count in by_day.items() if who == name}) > 1
    page = visitor.get("/channels/harbour-fm/fairness/").context
    assert page["verdict"].startswith("Airtime was shared fairly.")
    counted = Counter(
        slots.filter(schedule__date__gte=page["first"]).values_list("advertiser__name", flat=True)
    )
    shown = {tally.advertiser.name: tally.shared for tally in page["tallies"]}
    assert {name: shown[name] for name in AT_BREAKFAST} == {name: 30 * counted[name] for name in AT_BREAKFAST}
    assert max(counted.values()) - min(counted.values()) <= 2


@pytest.mark.slow
def test_on_the_first_of_a_month_the_pages_agree_with_a_count_of_four_weeks(visitor_at):
    visitor = visitor_at("2027-11-01T09:00Z")  # the clocks went back yesterday
    check_days(date(2027, 11, 1), 28)
    check_today(visitor)
    check_turns(visitor)

    older_debts = Debt.objects.filter(stands=True, date__lt=date(2027, 10, 31))
    made_good = Slot.objects.filter(makes_good__in=older_debts, play__outcome=Outcome.AIRED)
    assert made_good.count() == older_debts.count() >= 2

    page = visitor.get("/month/").context
    assert (page["first"], page["is_over"]) == (date(2027, 10, 1), True)
    october = Slot.objects.filter(schedule__date__month=10)
    aired = october.filter(play__outcome=Outcome.AIRED)
    sums = page["sums"]
    assert (sums["aired"], sums["missed"], sums["unconfirmed"]) == (
        aired.count(),
        october.count() - aired.count(),
        0,
    )
    by_the_spot = sum(price or 0 for price in aired.values_list("request__price", flat=True))
    by_the_month = sum(round(Decimal(price) * 28 / 31, 2) for price in [320] * 7 + [450, 280])
    assert page["amount"] == by_the_spot + by_the_month


@pytest.mark.parametrize(
    ("moment", "today"),
    [
        pytest.param("2027-01-11T00:30Z", date(2027, 1, 10), id="Monday, in Sunday's broadcast day"),
        pytest.param("2027-07-04T23:50+01:00", date(2027, 7, 4), id="late on Sunday"),
        pytest.param("2027-03-28T01:00Z", date(2027, 3, 27), id="as the clocks go forward"),
    ],
)
@pytest.mark.slow
def test_it_can_be_made_at_an_awkward_moment(visitor_at, monkeypatch, moment, today):
    monkeypatch.setattr(history, "PAST_DAYS", 3)
    visitor = visitor_at(moment)
    check_days(today, 3)
    check_today(visitor)
