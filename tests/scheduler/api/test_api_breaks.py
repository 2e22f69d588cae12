"""The coming breaks and their audio."""

from datetime import datetime, timedelta
from hashlib import sha256

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.models import Advertisement, Advertiser, Block
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.changing import blocks
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.sales.advertisers import save_advertiser
from tests.scheduler.api.calls import BREAKS, PLAYS, error
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask, plan
from tests.sounds import tone

ROLLS = tone(30)
TUESDAY = MONDAY + timedelta(days=1)


@pytest.fixture
def monday(channel, set_now):
    set_now("2027-07-19T06:00+01:00")
    add_breaks(channel, "08:20", "09:20", length=90)
    for name in ("Bakery", "Cinema", "Garage"):
        ask(channel, name, first=MONDAY, whole_spots=True, max_per_break=1)
    advertise("Bakery", "Rolls", audio=ROLLS, cart="DA12")
    advertise("Cinema", "Films", script="Come and see.")
    return air(channel)


def starts(playout, **query):
    return [each["start"][8:16] for each in playout.read("get", BREAKS, **query)["breaks"]]


def get(playout, path, etag):
    return playout.client.get(f"/api/v1/{path}", headers={"If-None-Match": etag})


def test_a_break_has_its_spots_in_order(monday, playout):
    first = playout.read("get", BREAKS)["breaks"][0]
    spots = first.pop("spots")
    times = {"start": "2027-07-19T08:20:00+01:00", "end": "2027-07-19T08:21:30+01:00"}
    assert first == times | {"date": "2027-07-19", "version": 1}
    assert [spot["start"][11:19] for spot in spots] == ["08:20:00", "08:20:30", "08:21:00"]
    assert {
        s["advertiser"]: [s[k] for k in ("seconds", "title", "cart", "audio", "live")] for s in spots
    } == {
        "Bakery": [30, "Rolls", "DA12", sha256(ROLLS).hexdigest(), False],
        "Cinema": [30, "Films", "", None, True],
        "Garage": [30, "", "", None, False],
    }


def test_the_list_runs_from_the_break_on_air_to_the_horizon(channel, monday, playout, set_now):
    air(channel, TUESDAY)
    plan(channel, TUESDAY + timedelta(days=1))
    set_now("2027-07-19T08:21:29+01:00")
    assert starts(playout, hours=1) == ["19T08:20", "19T09:20"]
    assert starts(playout) == ["19T08:20", "19T09:20", "20T08:20"]
    assert len(playout.read("get", BREAKS)["breaks"][0]["spots"]) == 3
    set_now("2027-07-19T08:21:30+01:00")
    assert starts(playout, hours=168) == ["19T09:20", "20T08:20", "20T09:20"]
    for hours in (0, 169):
        assert error(playout.send("get", BREAKS, hours=hours))[1].startswith("hours:")


def test_without_breaks_each_spot_is_one(channel, playout, set_now):
    ask(channel, "Bakery", "daily 02:00 02:01", whole_spots=True)
    air(channel)
    set_now("2027-07-20T01:00+01:00")
    breaks = playout.read("get", BREAKS)["breaks"]
    assert [(each["start"][11:19], each["end"][11:19], len(each["spots"])) for each in breaks] == [
        ("02:00:00", "02:00:30", 1),
        ("02:00:30", "02:01:00", 1),
    ]


@pytest.mark.parametrize("change", ["approval", "block", "take-off", "copy", "cart"])
def test_the_etag_follows_what_is_to_air(channel, monday, playout, change):
    etag, garage = playout.send("get", BREAKS)["ETag"], Advertiser.objects.get(name="Garage")
    garage.cart = "77"
    hour = datetime(2027, 7, 19, 9), datetime(2027, 7, 19, 10)
    {
        "approval": lambda: air(channel),
        "block": lambda: blocks.add(Block.between(channel, *hour)),
        "take-off": Takeoff(garage).carry_out,
        "copy": lambda: advertise("Garage", "Tyres"),
        "cart": lambda: save_advertiser(garage),
    }[change]()
    answer = get(playout, BREAKS, etag)
    assert (answer.status_code, answer["ETag"] == etag) == (200, False)


def test_the_etag_follows_nothing_else(channel, monday, playout, set_now):
    first = playout.send("get", BREAKS)
    plan(channel)
    ask(channel, "Florist", first=MONDAY)
    advertise("Garage", "Tyres", by_operator=False)
    set_now("2027-07-19T08:21+01:00")
    spot = first.json()["breaks"][0]["spots"][0]
    playout.read("post", PLAYS, {"spot": spot["id"], "outcome": "aired", "at": spot["start"]})
    for etag in (first["ETag"], f"W/{first['ETag']}"):  # a proxy that compresses weakens it
        answer = get(playout, BREAKS, etag)
        assert (answer.status_code, answer.content, answer["ETag"]) == (304, b"", first["ETag"])


def test_more_days_and_advertisers_take_no_more_queries(channel, monday, playout):
    def queries():
        with CaptureQueriesContext(connection) as made:
            playout.read("get", BREAKS, hours=168)
        return len(made)

    before = queries()
    ask(channel, "Florist", first=TUESDAY)
    advertise("Florist", "Roses", audio=tone(30, 500))
    for days in (1, 2):
        air(channel, MONDAY + timedelta(days=days))
    assert queries() == before


@pytest.mark.parametrize(("kind", "media_type"), [("WAV", "audio/wav"), ("FLAC", "audio/flac")])
def test_audio_is_fetched_by_its_digest_and_can_be_kept(playout, kind, media_type):
    advertise("Bakery", "Rolls", audio=(sound := tone(30, kind=kind)))
    answer = playout.send("get", path := f"audio/{sha256(sound).hexdigest()}")
    assert (answer.content, answer["Content-Type"]) == (sound, media_type)
    assert answer["Cache-Control"] == "private, max-age=31536000, immutable"
    assert get(playout, path, answer["ETag"]).status_code == 304
    assert error(playout.send("get", "audio/rolls.wav"))[0] == 422


def test_audio_that_was_never_approved_is_not_given(playout):
    sent = advertise("Bakery", "Rolls", audio=ROLLS, by_operator=False)
    path = f"audio/{sent.audio.digest}"
    assert error(playout.send("get", path))[0] == 404
    advertisements.decide(sent, approved=False)
    assert error(playout.send("get", path))[0] == 404
    sent.title = "Buns"  # the declined one is withdrawn, and its audio stays
    advertisements.save(sent, by_operator=False)
    assert error(playout.send("get", path))[0] == 404


def test_withdrawn_audio_that_had_a_slot_is_still_given(monday, playout, set_now):
    set_now("2027-07-19T08:21:15+01:00")
    advertisements.withdraw(Advertisement.objects.get(title="Rolls"))
    assert playout.send("get", f"audio/{sha256(ROLLS).hexdigest()}").content == ROLLS
