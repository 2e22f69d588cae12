"""The deployment in docker/, as far as it can be tried without a Docker engine."""

import csv
import re
import secrets
import signal
from datetime import date, datetime, timedelta

import pytest
import requests

from tests.calendars import spans_in
from tests.programs import ROOT, shared_postgres, wait_until
from tests.services.compose import Stack, read_services

PUBLIC = "https://airtime.example.org"
REQUIRED = {
    "FAIRSLOT_URL": PUBLIC,
    "FAIRSLOT_SECRET_KEY": secrets.token_hex(32),
    "POSTGRES_PASSWORD": secrets.token_hex(32),
}
FROM_THE_PROXY = {"Host": "airtime.example.org", "X-Forwarded-Proto": "https"}
DAY = date.today() + timedelta(days=3)
ON = ["--channel", "fm", "--date", DAY]


@pytest.fixture
def stack(tmp_path):
    (playout := tmp_path / "playout").mkdir()
    stack = Stack(read_services(**REQUIRED, PLAYOUT_FOLDER=str(playout)), tmp_path, shared_postgres())
    yield stack
    stack.down()


def as_documented(stack, verb):
    """Runs in `web` what docs/running/backup.md has Compose run there."""
    pattern = rf"^docker compose .* web (fairslot {verb} .*)"
    [command] = re.findall(pattern, (ROOT / "docs/running/backup.md").read_text(), re.M)
    return stack.run("web", "sh", "-c", command.replace("/data/", f"{stack.folder}/"))


@pytest.mark.parametrize("name", REQUIRED)
def test_nothing_starts_on_a_default_secret_or_address(name):
    with pytest.raises(LookupError, match=name):
        read_services(**{key: value for key, value in REQUIRED.items() if key != name})


def test_only_the_web_server_is_published_and_only_on_loopback():
    published = {name: one["ports"] for name, one in read_services(**REQUIRED).items() if "ports" in one}
    assert published == {"web": ["127.0.0.1:8000:8000"]}


def test_the_services_plan_and_publish_a_day(stack):
    def fairslot(*args):
        return stack.run("web", "fairslot", *args)

    def get(path, headers=FROM_THE_PROXY):
        return requests.get(stack.url + path, headers=headers, allow_redirects=False, timeout=30)

    stack.up()
    assert get("/health/", {}).json() == {"database": True, "broker": True, "worker": True}
    assert "no issues" in fairslot("check", "--deploy", "--fail-level", "WARNING")

    (stack.folder / "breaks.csv").write_text("days,start,length\ndaily,09:20,30\n")
    (stack.folder / "requests.csv").write_text(
        f"advertiser,first_day,last_day,days,from,to,min_length\nBakery,{DAY},{DAY},daily,08:00,12:00,30\n"
    )
    fairslot("addchannel", "fm", "--time-zone", "UTC")
    for kind in ("breaks", "requests"):
        fairslot("load", kind, f"{kind}.csv", "--channel", "fm")
    fairslot("plan", *ON)
    fairslot("approve", *ON)

    feeds = dict(csv.reader(fairslot("feeds", "--channel", "fm").splitlines()))
    feed, start = feeds["Bakery"].removeprefix(PUBLIC), datetime.fromisoformat(f"{DAY}T09:20Z")
    assert spans_in(get(feed).content) == [(start, start + timedelta(seconds=30))]
    assert get(feed, {"Host": "airtime.example.org"}).headers["Location"] == PUBLIC + feed
    assert "--brand" in get("/static/scheduler/base.css").text

    wait_until((stack.folder / "playout" / "fm" / f"{DAY}_09-20.m3u").exists)

    as_documented(stack, "backup")
    for name in ("worker", "periodic", "web", "redis"):
        stack.running[name].popen.send_signal(signal.SIGTERM)
        assert stack.running[name].popen.wait(30) == 0
        assert feed not in stack.running[name].output
    assert [name for name in ("web", "worker", "redis") if stack.healthy(name)] == []

    assert "Restored" in as_documented(stack, "restore")
    assert len(list(stack.folder.glob("copies/*before-restore.backup"))) == 1


def test_the_services_that_keep_copies_have_a_volume_for_them():
    services = read_services(**REQUIRED)
    assert "FAIRSLOT_DATA=/data " in (ROOT / "docker/Dockerfile").read_text()
    assert services["migrate"]["volumes"] == services["web"]["volumes"] == ["data:/data"]
    assert services["periodic"]["environment"]["FAIRSLOT_PLAYOUT"] == ""
