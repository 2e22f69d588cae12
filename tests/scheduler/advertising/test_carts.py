"""What Rivendell plays is what the statement names, or the export says that it is not."""

import json
from datetime import timedelta
from zipfile import ZipFile

import pytest

from scheduler.models import Advertiser
from scheduler.workflows.advertising import advertisements
from scheduler.workflows.files.exporting import export
from tests.scheduler.api.calls import DAY, Program
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask
from tests.scheduler.pages import words
from tests.sounds import tone


@pytest.fixture(autouse=True)
def _cart(bakery):
    Advertiser.objects.update(cart="7")


def warnings(channel, kind="rivendell"):
    return [warning for warning in export(channel, kind, MONDAY).warnings if "is not approved" not in warning]


def audio_names(channel):
    with ZipFile(export(channel, "playlists", MONDAY).open()) as archive:
        return [name for name in archive.namelist() if name.endswith(".wav")]


def test_an_only_advertisement_goes_in_its_advertisers_cart(channel):
    advertise("Bakery", "Rolls", audio=tone(30))
    air(channel)
    assert audio_names(channel) == ["000007_Rolls.wav"]
    assert warnings(channel) + warnings(channel, "playlists") == []


def test_advertisements_with_carts_of_their_own_raise_no_doubt(channel):
    advertise("Bakery", "Rolls", audio=tone(30), cart="7")
    advertise("Bakery", "Cakes", audio=tone(30, 880), cart="8")
    air(channel)
    assert audio_names(channel) == ["000007_Rolls.wav", "000008_Cakes.wav"]
    assert warnings(channel) + warnings(channel, "playlists") == []


@pytest.mark.parametrize("cart", ["", "7"])
def test_two_advertisements_in_one_cart(channel, operator, fairslot, tmp_path, capsys, cart):
    advertise("Bakery", "Rolls", audio=tone(30), cart=cart)
    advertise("Bakery", "Cakes", audio=tone(30, 880), cart=cart)
    air(channel)
    [warning] = warnings(channel)
    assert "Cart 000007 of Bakery stands for “Cakes” and “Rolls”" in warning
    assert warning in words(operator.get("/channels/fm/files/", {"format": "rivendell", "date": MONDAY}))
    assert "a cart of its own" in warnings(channel, "playlists")[0]
    answer = Program(playout=True).send("get", f"{DAY}/exports/rivendell")
    assert warning in json.loads(answer["Fairslot-Warnings"])
    fairslot(
        "export", "--channel=fm", "--format=rivendell", f"--date={MONDAY}", f"--output={tmp_path / 'log'}"
    )
    assert warning in capsys.readouterr().err


def test_new_copy_in_the_advertisers_cart(channel, set_now):
    old = advertise("Bakery", "Rolls", audio=tone(30))
    air(channel)
    advertisements.withdraw(old)
    assert "slots that have no advertisement, and may still hold “Rolls”" in warnings(channel)[0]
    new = advertise("Bakery", "Cakes", audio=tone(30, 880))
    set_now("2027-07-01T00:00Z")
    assert "may still hold the earlier “Rolls”, and not “Cakes”" in warnings(channel)[0]
    assert f"FS{new.pk}_Cakes.wav is named after no cart" in warnings(channel, "playlists")[0]


def test_new_copy_that_is_given_an_old_cart_is_recalled_for_a_week(channel, set_now):
    advertisements.withdraw(advertise("Bakery", "Rolls", audio=tone(30), cart="9"))
    new = advertise("Bakery", "Cakes", audio=tone(30, 880), cart="9")
    set_now(str(new.created_at))
    air(channel)
    assert "Load the audio of “Cakes” into it" in warnings(channel)[0]
    set_now(str(new.created_at + timedelta(days=7)))
    assert warnings(channel) == []


def test_copy_for_later_raises_no_doubt_yet(channel):
    advertise("Bakery", "Rolls", audio=tone(30))
    advertise("Bakery", "Cakes", audio=tone(30, 880), first_day=MONDAY + timedelta(days=7))
    air(channel)
    assert warnings(channel) == []


def test_a_live_read_in_the_advertisers_cart(channel):
    advertise("Bakery", "Rolls", script="Hello")
    air(channel)
    assert "the live read “Rolls”" in warnings(channel)[0]


@pytest.mark.parametrize("days", ["daily", "Sat"])
def test_two_advertisers_with_one_cart(channel, days):
    add_breaks(channel, "15:20", length=30)
    ask(channel, "Cinema", f"{days} 15:00 16:00", whole_spots=True)
    advertise("Cinema", "Films", cart="7")
    air(channel)
    assert warnings(channel) == [
        "Cart 000007 belongs to Bakery and Cinema, so one may air in the slots of another. "
        "Give each a cart of its own."
    ]
