"""From planning a day to its statement."""

import csv
import io
import json
from datetime import date

import pytest

from scheduler.api.playout import LONGEST_HEADER, WARNINGS
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.workflows.planning import runs
from tests.scheduler.airing.playout import as_planned, libretime, outcomes, table, with_music
from tests.scheduler.api.calls import DAY, Program, error
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask, plan
from tests.scheduler.stored import stored


def test_a_day_is_planned_followed_and_approved_once(channel, sales):
    add_breaks(channel, "08:20")
    ask(channel, "Bakery")
    queued = sales.send("post", f"{DAY}/plan")
    path = f"schedules/{queued.json()['id']}"
    assert (queued.status_code, queued.json()["status"]) == (202, "queued")
    assert sales.read("post", f"{DAY}/plan") == queued.json()
    assert error(sales.send("post", f"{path}/approve"))[0] == 409

    runs.run(queued.json()["id"])
    draft = sales.read("get", path)
    assert (draft["status"], len(draft["slots"])) == ("draft", 1)
    assert error(sales.send("get", DAY)) == (404, "FM has no approved schedule for 2027-07-19.")
    assert error(sales.send("get", f"{DAY}/exports/csv"))[0] == 404

    approved, after = sales.read("post", f"{path}/approve"), stored()
    assert approved == draft | {"status": "approved"}
    assert sales.read("post", f"{path}/approve") == sales.read("post", f"{DAY}/plan") == approved
    assert stored() == after
    assert sales.read("get", DAY)["slots"] == draft["slots"]


@pytest.mark.parametrize("why", ["again", "method", "out of date"])
def test_a_day_is_planned_afresh_for_a_reason(channel, sales, why):
    ask(channel, "Bakery", "daily 08:00 09:00")
    first = plan(channel)
    if why == "out of date":
        ask(channel, "Cinema", "daily 08:00 09:00")
        assert sales.read("get", f"schedules/{first.pk}")["warnings"]
        assert error(sales.send("post", f"schedules/{first.pk}/approve"))[0] == 409
    query = {"again": {"again": True}, "method": {"method": "envy-free"}}.get(why, {})
    assert sales.read("post", f"{DAY}/plan", **query)["version"] == 2


@pytest.mark.parametrize("on", [date(2027, 3, 27), date(2027, 10, 30), date(2027, 1, 15)], ids=str)
def test_the_day_says_what_the_csv_says(channel, sales, on):
    add_breaks(channel, "00:30", "01:30", "02:30", "23:59")
    for name in ("Café “Zoë”", "Cinema"):
        ask(channel, name)
    air(channel, on)
    day = f"channels/fm/days/{on}"
    rows = csv.DictReader(io.StringIO(sales.send("get", f"{day}/exports/csv").getvalue().decode("utf-8-sig")))
    slots = sales.read("get", day)["slots"]
    said = [[[row[key] for key in ("start", "end", "advertiser")] for row in each] for each in (slots, rows)]
    assert said[0] == said[1] != []


def test_a_slot_names_its_advertisement(channel, sales):
    add_breaks(channel, "08:20", length=60)
    for name in ("Bakery", "Cinema"):
        ask(channel, name)
    advertise("Bakery", "Rolls")
    air(channel)
    named = {slot["advertiser"]: slot["advertisement"] for slot in sales.read("get", DAY)["slots"]}
    assert named == {"Bakery": "Rolls", "Cinema": ""}


@pytest.mark.parametrize("kind", ["csv", "ics", "rivendell"])
def test_an_export_is_the_commands_file(aired, playout, fairslot, tmp_path, kind):
    aired()
    fairslot("export", "--channel=fm", f"--date={MONDAY}", f"--format={kind}", f"--output={tmp_path}/file")
    assert playout.send("get", f"{DAY}/exports/{kind}").getvalue() == (tmp_path / "file").read_bytes()


def test_an_exports_warnings_fit_a_header(channel, playout):
    add_breaks(channel, "08:20", length=1200)
    for number in range(20):
        ask(channel, f"Крама {number} " + "я" * 100, whole_spots=True, max_per_break=1)
    air(channel)
    header = playout.send("get", f"{DAY}/exports/playlists")[WARNINGS]
    assert header.isascii()
    assert len(header) < LONGEST_HEADER + 100
    assert json.loads(header)[-1].startswith("Not shown here")


def test_a_log_is_tried_sent_once_and_reaches_the_statement(channel, aired, playout):
    schedule = aired()
    plays = as_planned(schedule)
    missed = plays.pop(2)
    log = libretime(with_music(plays, channel, MONDAY))
    tried = playout.send_log(log, dry_run=True).json()
    assert set(outcomes(schedule)) == {"unconfirmed"}

    sent, after = playout.send_log(log).json(), stored()
    assert sent == tried
    assert (sent["summary"], sent["recorded"]) == ("5 aired, 0 cut short, 1 missed, 0 unconfirmed", 6)
    assert (playout.send_log(log).json()["recorded"], stored()) == (0, after)

    advertiser = Advertiser.objects.get(name=missed.artist)
    period = {"first": MONDAY, "last": MONDAY, "offset": 1, "limit": 1}
    statement = Program(advertiser).read("get", f"advertisers/{advertiser.pk}/statement", **period)
    [totals], [spot] = statement["totals"], statement["spots"]["items"]
    assert [totals[key] for key in ("ordered", "planned", "aired", "missed")] == [None, 3, 2, 1]
    assert (spot["planned"], spot["aired"], spot["outcome"]) == (missed.at.isoformat(), None, "missed")
    assert statement["spots"]["count"] == 3


def test_a_log_that_cannot_be_used_says_what_to_do(aired, playout):
    plays, before = as_planned(aired()), stored()
    strange = table("Quand,Quoi", ([f"{play.at:%T}", play.title] for play in plays))
    assert "choose its columns" in error(playout.send_log(strange))[1]
    assert error(playout.send_log(libretime(plays), "channels/fm/logs/2027-07-21"))[0] == 409
    assert error(playout.send_log(b""))[0] == 409
    assert error(playout.send_log(libretime(plays), encoding="klingon"))[0] == 409
    assert stored() == before


def test_an_advertiser_is_not_shown_archived_channels(channel, sales, bakery):
    [shown] = Program(bakery).read("get", "channels")["items"]
    assert (shown["slug"], shown["time_zone"], shown["day_start"]) == ("fm", "Europe/London", "06:00")
    Channel.objects.update(archived=True)
    assert [who.read("get", "channels")["count"] for who in (sales, Program(bakery))] == [1, 0]
    assert error(sales.send("post", f"{DAY}/plan"))[0] == 409
    assert not Schedule.objects.exists()
