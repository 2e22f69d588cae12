"""From nothing to calendar feeds, against the real server and a real worker."""

import os
import re
import signal
from datetime import date, datetime, timedelta

import pytest
import requests

from tests.calendars import spans_in
from tests.programs import listening, wait_until
from tests.services.forms import PASSWORD, Visitor

DAY = date.today() + timedelta(days=3)
ON = ["--channel", "fm", "--date", DAY]


def exported(installation, name):
    rows = installation.table("export", *ON, "--format", "csv", "--advertiser", name)
    return [(datetime.fromisoformat(row["start"]), datetime.fromisoformat(row["end"])) for row in rows]


@pytest.mark.usefixtures("from_wheel")
@pytest.mark.parametrize(
    "broker",
    [
        pytest.param("embedded", marks=pytest.mark.quick),
        pytest.param("redis", marks=pytest.mark.one_database),
    ],
)
def test_through_the_web_forms(installation, request, broker):
    if broker == "redis":
        request.getfixturevalue("redis")
        installation.copy_in_tables()
    operator = Visitor(re.search(r"http\S+/join/\S+", installation.serve().output)[0])
    operator.press("Make my account", email="operator@example.org", password=PASSWORD)
    operator.click("Add a channel")
    operator.press("Save channel", name="Harbour FM", slug="fm", time_zone="Europe/Paris")
    operator.press("Add break", days="daily", start="10:20", length="1 min")
    request_form = {
        "windows-0-days": "daily",
        "windows-0-start": "9am",
        "windows-0-end": "noon",
        "min_length": "30s",
    }

    for name in ("Cinema", "Bakery"):
        operator.click("Advertisers")
        operator.click("Add an advertiser")
        operator.press("Save advertiser", name=name)
        if name == "Cinema":
            operator.click("Ask for airtime")
            operator.press("Save request", **request_form)
    operator.press("Invite")
    bakery = Visitor(operator.page.select_one("#link")["value"])
    bakery.press("Make my account", email="bakery@example.org", password=PASSWORD)
    bakery.click("Ask for airtime")
    bakery.press("Save request", **request_form)

    operator.open(f"{installation.url}/channels/fm/{DAY}/")
    operator.press("Plan this day")
    wait_until(lambda: operator.open(operator.url) and "Draft" in operator.page.h1.text)
    assert "Bakery 1 spot, fair share 1 spot" in operator.words
    operator.press("Approve")

    bakery.open(installation.url)
    [(start, end)] = slots = exported(installation, "Bakery")
    assert (f"{start:%H:%M}", end - start) == ("10:20", timedelta(seconds=30))
    assert f"{start:%H:%M:%S}" in bakery.words
    assert spans_in(requests.get(bakery.page.select_one("#feed-address")["value"]).content) == slots
    assert (installation.folder / "data" / "broker.sqlite3").exists() == (broker == "embedded")


@pytest.mark.usefixtures("from_wheel", "migrated")
def test_through_the_commands(installation):
    installation.serve()
    installation.run("addchannel", "fm", "--time-zone", "America/New_York")
    installation.load("breaks", "days,start,length\ndaily,09:20,120\ndaily,01:20,90\n")
    installation.load(
        "requests",
        "advertiser,first_day,last_day,days,from,to,min_length\n"
        f"Bakery,{DAY},{DAY},daily,08:00,02:00,30\nCinema,{DAY},{DAY},daily,22:00,02:00,45\n",
    )
    assert "2 of 2 advertisers have airtime" in installation.run("plan", *ON)
    installation.run("approve", *ON)
    feeds = {row["name"]: row["url"] for row in installation.table("feeds", "--channel", "fm")}
    assert list(feeds) == ["fm", "Bakery", "Cinema"]
    for name in ("Bakery", "Cinema"):
        assert spans_in(requests.get(feeds[name]).content) == exported(installation, name) != []


@pytest.mark.usefixtures("migrated")
def test_plan_says_when_no_worker_takes_the_run(installation):
    installation.run("addchannel", "fm", "--time-zone", "UTC")
    done = installation.attempt("plan", *ON)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "No worker has taken" in done.stderr
    assert "version 1: draft" in installation.run("plan", *ON, "--here")


@pytest.mark.usefixtures("from_wheel")
@pytest.mark.one_database
def test_the_demo_runs_from_a_wheel_apart_from_real_data(installation, tmp_path):
    server = installation.serve("--demo")
    wait_until(lambda: requests.get(f"{installation.url}/health/").json()["worker"])

    visitor = Visitor(installation.url)
    email, password = re.search(r"Operator: +(\S+) +password: (\S+)", server.output).groups()
    visitor.press("Sign in", username=email, password=password)
    assert all(word in visitor.words for word in ("Harbour FM", "Approved", "Draft"))
    stylesheet = visitor.page.select_one("link[rel=stylesheet]")["href"]
    assert "--brand" in requests.get(installation.url + stylesheet).text

    server.signal(signal.SIGINT)
    assert server.popen.wait(30) == 0
    assert not listening(installation.port)
    with pytest.raises(ProcessLookupError):
        os.killpg(server.popen.pid, 0)
    assert not (tmp_path / "data").exists()
