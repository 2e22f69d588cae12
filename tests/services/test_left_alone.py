"""A station with real periodic jobs, a real worker and a web server, and nobody at the desk."""

from collections import Counter
from datetime import date, datetime, timedelta
from time import sleep

import pytest

from scheduler.clock import dates_from
from tests.programs import wait_until
from tests.releases.outside import Site, shift_to

DAYS = dates_from(date(2027, 10, 18), 21)  # the clocks go back on the 31st
COLUMNS = "advertiser,first_day,last_day,days,from,to,min_length"
REQUESTS = f"""{COLUMNS},whole_spots,max_per_break,spots_per_week,spots_in_all,promised
Bakery,{DAYS[0]},{DAYS[-1]},daily,08:00,12:00,30,yes,1,10,,yes
Garage,{DAYS[0]},{DAYS[-1]},daily,08:00,12:00,30,yes,1,,25,yes
Cinema,{DAYS[0]},{DAYS[-1]},daily,08:00,12:00,30,yes,1,,,
"""
ACCOUNT = """
from scheduler.models import Advertiser
from scheduler.workflows.people.accounts import create_user
create_user("cinema@example.org", "unused", Advertiser.objects.get(name="Cinema"))
"""
# This only watches. A day that needs judgement is not waited for.
IS_AT_REST = """
from scheduler.models import Channel
from scheduler.workflows.review.cached_needs import agenda_of
agenda = agenda_of(Channel.objects.get())
needs, waiting = agenda.needs, agenda.reasons
is_urgent = any(day.is_last_call for day in needs.days[:2])
print(not (needs.to_plan or needs.under_way or is_urgent or set(needs.drafts) - set(waiting)))
"""


@pytest.mark.one_database
def test_three_weeks_without_an_operator(tmp_path):
    clock = tmp_path / "clock"

    def move_to(moment):
        (tmp_path / "next").write_text(shift_to(moment))
        (tmp_path / "next").replace(clock)

    move_to(start := "2027-10-17T12:00Z")
    with Site(tmp_path, start, TEST_CLOCK_FILE=str(clock)) as site:
        site.copy_in_tables()
        site.run("addchannel", "fm", "--time-zone", "Europe/London", "--plan-ahead", 7, "--auto-approve")
        site.load("breaks", "days,start,length\n" + "".join(f"daily,{hour}:20,60\n" for hour in range(8, 12)))
        site.load("requests", REQUESTS)
        site.run("shell", "--command", ACCOUNT)
        token = site.run("addtoken", "--email", "cinema@example.org").strip()
        [cinema] = site.read(token, "get", "requests")["items"]

        def is_at_rest():
            sleep(1)  # looking takes the processor from those that do the work
            return site.run("shell", "--no-imports", "--command", IS_AT_REST) == "True\n"

        def oversell(on):
            site.load(
                "requests", f"{COLUMNS},spots_per_day,promised\nFair,{on},{on},daily,08:00,09:00,30,3,yes"
            )

        happenings = {
            0: lambda: site.read(token, "put", f"requests/{cinema['id']}", json=cinema | {"min_length": 15}),
            3: lambda: (oversell(DAYS[4]), oversell(DAYS[18])),
            9: lambda: (site.stop(), site.start("worker"), site.start("periodic")),
            12: lambda: site.read(token, "put", f"requests/{cinema['id']}", json=cinema | {"max_total": 60}),
        }
        site.start("worker"), site.start("periodic")
        wait_until(is_at_rest, 180)
        for number in range(0, len(DAYS), 3):
            move_to(f"{DAYS[number]}T04:00Z")  # an hour or two before the day begins
            happenings.get(number, lambda: None)()
            wait_until(is_at_rest, 180)
        site.stop()

        versions = site.rows("schedule")
        approved = {date.fromisoformat(v["date"]): v for v in versions if v["status"] == "approved"}
        for on in DAYS:
            first = min(v["approved_at"] for v in versions if v["date"] == str(on) and v["approved_at"])
            assert datetime.fromisoformat(first) < datetime.fromisoformat(f"{on}T05:00Z")
        assert {on: approved[on]["approval"] for on in DAYS} == dict.fromkeys(DAYS, "automatic") | {
            DAYS[18]: "last call"
        }
        spots = site.table(
            "export", "--channel", "fm", "--date", DAYS[0], "--days", 21, "--format", "statement"
        )
        weeks = Counter(
            (s["advertiser"], (date.fromisoformat(s["planned"][:10]) - DAYS[0]) // timedelta(7))
            for s in spots
        )
        assert [weeks["Bakery", week] for week in range(3)] == [10, 10, 10]
        assert sum(weeks["Garage", week] for week in range(3)) == 25
        # The day that was approved before it was oversold kept that version, as its draft needed judgement.
        assert [weeks["Fair", week] for week in range(3)] == [0, 0, 2]
        assert {
            s["seconds"] for s in spots if s["advertiser"] == "Cinema" and s["planned"] < str(DAYS[12])
        } == {"15"}
