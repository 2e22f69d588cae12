"""Logs as other playout systems lay them out, from the file to the outcomes."""

import json
from datetime import timedelta

import pytest

from scheduler.errors import Refused
from scheduler.models import Advertisement
from tests.scheduler.airing.playout import (
    BY_PLACE,
    LAYOUTS,
    as_planned,
    libretime_json,
    load_log,
    outcomes,
    show_blocks,
    table,
)
from tests.scheduler.builders import MONDAY

AIRED, MISSED = "aired", "missed"


@pytest.mark.parametrize("write", LAYOUTS)
@pytest.mark.one_database
def test_each_layout_shows_what_aired_and_what_did_not(aired, channel, write):
    plays, columns = as_planned(day := aired(), late=2), BY_PLACE.get(write, ())
    load_log(channel, write(plays[:2] + plays[3:]), columns=columns)
    assert outcomes(day) == [AIRED] * 2 + [MISSED] + [AIRED] * 3
    summary = load_log(channel, write(plays), columns=columns)
    assert [slot.play.at for slot in day.slots.all()] == [play.at for play in plays]
    assert not any(summary.findings.values())


def test_shows_of_another_date_are_not_taken_for_this_ones(aired, channel):
    plays = [play._replace(at=play.at + timedelta(days=1)) for play in as_planned(aired())]
    with pytest.raises(Refused, match=f"has no row of {MONDAY}"):
        load_log(channel, show_blocks(plays))


def test_libretimes_json_shows_a_cut(aired, channel):
    first, *rest = as_planned(day := aired())
    history = json.loads(libretime_json([first._replace(seconds=12), *rest]))
    history[-1]["ends"] = None  # it is still playing
    load_log(channel, json.dumps({"history": history}))
    assert [(slot.outcome, slot.play.seconds, slot.play.source) for slot in day.slots.all()] == [
        ("cut short", 12, "LibreTime history"),
        *[(AIRED, None, "LibreTime history")] * 5,
    ]


def test_a_12_hour_clock_without_am_and_pm_proves_no_miss(aired, channel):
    plays = as_planned(day := aired("11:20", "12:20", "13:20"))
    rows = ([f"{p.at:%I:%M:%S}", p.title] for p in plays[:1] + plays[2:5])
    assert "do not say am or pm" in str(load_log(channel, table("Time,Title", rows)).warnings)
    assert MISSED not in outcomes(day)


@pytest.mark.one_database
def test_a_cart_is_found_in_a_log_but_not_in_a_songs_title(aired, channel):
    first, second, *_ = as_planned(day := aired())
    advertisement, other = (slot.advertisement for slot in day.slots.all()[:2])
    expected = {
        ("DA1234", "da1234", "Spot"): True,
        ("DA1234", "DA1234.wav", "Spot"): True,
        ("BAKE", "Bake", "Spot"): True,
        ("DA-12_B", "da-12_b", "Spot"): True,
        ("1234567", "01234567", "Spot"): True,
        ("DA1234", "", r"D:\Spots\Da1234_Title.wav"): True,
        ("DA1234", "", "/srv/DA1234 - Title.mp3"): True,
        ("DA1234", "", "DA1234"): True,
        ("DA1234", "", "Spot [da1234]"): True,
        ("DA-12_B", "", "DA-12_B_Title.wav"): True,
        ("AD1", "", "ad1_Title.wav"): True,
        ("BAKE", "", "bake.wav"): True,
        ("BAKE", "", f"BAKE_{first.title}.wav"): True,
        ("1001", "", "(1001) Spot (01-11-26).mp3"): True,
        ("2001", "", "(2001) Spot.mp3"): True,
        ("2001", "", f"{first.artist} (2001)"): True,
        ("1001", "", f"1001 {first.title}.wav"): True,
        ("DA1234", "DA12345", "Spot"): False,
        ("DA1234", "DA1234-2", "Spot"): False,
        ("DA1234", "", "DA12345_Title.wav"): False,
        ("DA1234", "", r"D:\(DA1234)\Song.wav"): False,
        ("XY99", "", "XY99_B_Title.wav"): False,
        ("LIVE", "", "Yellow river (Live)"): False,
        ("LOVE", "", "Love"): False,
        ("LOVE", "", "Love_me_do.mp3"): False,
        ("UB40", "", "UB40 - Red wine.mp3"): False,
        ("U2", "", "U2"): False,
        ("2001", "", "Yellow river (2001).mp3"): False,
        ("2", "", "Yellow river (2).mp3"): False,
        ("1001", "", "1001 nights.mp3"): False,
    }
    Advertisement.objects.filter(pk=other.pk).update(cart="XY99_B")
    for (cart, code, title), is_found in expected.items():
        Advertisement.objects.filter(pk=advertisement.pk).update(cart=cart)
        text = table(
            "Time,Cart,Title", [[f"{first.at:%T}", code, title], [f"{second.at:%T}", "", second.title]]
        )
        summary = load_log(channel, text, dry_run=True)
        assert summary.headline.startswith("2 aired" if is_found else "1 aired"), (cart, code, title)
