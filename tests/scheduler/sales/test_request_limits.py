from datetime import date, timedelta

import pytest

from allocation.problem import day
from scheduler.errors import Refused
from scheduler.formats.tables.rows import FaultyRows
from scheduler.models import Request, Status
from scheduler.workflows.files.loading import load
from scheduler.workflows.sales import request_limits, requests
from tests.scheduler.builders import MONDAY, add_breaks, air, ask, plan, window
from tests.scheduler.pages import words

SUNDAY = MONDAY + timedelta(days=6)
HEADER = "advertiser,campaign,first_day,last_day,days,from,to,min_length\n"


def sheet(campaigns, first=MONDAY, last=SUNDAY, windows=1):
    rows = (
        f"Agency,c{n},{first},{last},daily,{6 + w // 6}:{w % 6}0,{6 + w // 6}:{w % 6}5,30\n"
        for n in range(campaigns)
        for w in range(windows)
    )
    return (HEADER + "".join(rows)).encode()


def test_fifty_campaigns_fit_in_a_week_and_one_more_does_not(channel):
    load("requests", channel, sheet(50))
    with pytest.raises(Refused, match=r"Agency would have 51 campaigns .* from 2027-07-19.* limit is 50"):
        ask(channel, "Agency", campaign="all year")
    ask(channel, "Agency", campaign="later", first=SUNDAY + timedelta(days=1))
    ask(channel, "Bakery")
    assert Request.objects.count() == 52


@pytest.mark.parametrize(
    ("content", "cause"),
    [(sheet(51), "51 campaigns"), (sheet(11, windows=100), "1,100 rows of times and programmes")],
    ids=["campaigns", "windows"],
)
def test_a_table_beyond_a_limit_names_the_advertiser_and_loads_nothing(channel, content, cause):
    with pytest.raises(FaultyRows, match=f"Agency would have {cause}"):
        load("requests", channel, content)
    assert not Request.objects.exists()


def test_requests_that_have_ended_do_not_count(channel):
    load("requests", channel, sheet(60, date(2026, 3, 2), date(2026, 3, 8)))
    ask(channel, "Agency", first=date(2026, 3, 2), campaign="long")
    assert Request.objects.count() == 61


def test_requests_that_follow_each_other_are_limited_too(channel, monkeypatch):
    monkeypatch.setattr(request_limits, "MOST_REQUESTS", 60)
    days = [MONDAY + timedelta(days=n) for n in range(61)]
    rows = "".join(f"Agency,,{on},{on},daily,6:00,7:00,30\n" for on in days)
    with pytest.raises(FaultyRows, match="61 requests on this channel that have not ended"):
        load("requests", channel, (HEADER + rows).encode())


def test_an_advertiser_stored_beyond_the_limit_can_shrink_but_not_grow(channel, monkeypatch):
    with monkeypatch.context() as unlimited:
        unlimited.setattr(request_limits, "MOST_CAMPAIGNS", 100)
        load("requests", channel, sheet(60))
    load("requests", channel, sheet(60).replace(b",30\n", b",45\n"))
    request = Request.objects.first()
    requests.save_request(request, [window("daily 09:00 10:00")])
    with pytest.raises(Refused, match="60 campaigns"):
        requests.save_request(request, [window("daily 09:00 10:00"), window("daily 11:00 12:00")])


def test_a_day_too_large_for_the_engine_names_who_asks_most(channel, operator, monkeypatch, set_now):
    set_now(f"{MONDAY - timedelta(days=1)}T12:00Z")
    add_breaks(channel, "06:00")
    ask(channel, "Bakery")
    air(channel)
    load("requests", channel, sheet(3, windows=10))
    monkeypatch.setattr(day, "MOST_INTERVALS", 20)
    schedule = plan(channel)
    assert schedule.status == Status.FAILED
    assert "Agency asks for the most, with 30 stretches of time" in schedule.note
    assert "Agency" in words(operator.get("/today/"))
