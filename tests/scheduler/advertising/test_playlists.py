import io
import re
import stat
from datetime import date
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError

from scheduler.workflows.files.exporting import export
from tests.scheduler.builders import MONDAY, add_breaks, advertise, air, ask
from tests.scheduler.pages import soup, words
from tests.sounds import tone


def playlists(channel, on=MONDAY):
    file = export(channel, "playlists", on)
    with ZipFile(file.open()) as archive:
        return {name: archive.read(name) for name in archive.namelist()}, file.warnings


def test_each_break_of_the_broadcast_day_has_a_playlist(channel, operator):
    add_breaks(channel, "07:20", "12:20", "01:20", length=30)
    ask(channel, "Café", "daily 07:00 08:00")
    ask(channel, "Cinema", "daily 01:00 02:00")
    advertise("Café", "Crème brûlée", audio=tone(30), cart="1002")
    advertise("Cinema", "Films", script="Now showing")
    air(channel)
    files, warnings = playlists(channel)
    assert files == {
        "2027-07-19_07-20.m3u": (
            "#EXTM3U\r\n#EXTINF:30,Café - Crème brûlée\r\n001002_Creme-brulee.wav\r\n".encode()
        ),
        "2027-07-19_12-20.m3u": b"#EXTM3U\r\n",
        "2027-07-20_01-20.m3u": b"#EXTM3U\r\n# No audio: Cinema - Films\r\n",
        "001002_Creme-brulee.wav": tone(30),
    }
    assert warnings == ["The playlists lack 1 of the slots of Cinema, which are read live."]
    page = operator.get("/channels/fm/files/", {"format": "playlists", "date": MONDAY, "anyway": 1})
    assert ZipFile(io.BytesIO(page.getvalue())).namelist() == list(files)


def test_a_player_under_another_user_can_read_every_file(channel, bakery):
    advertise("Bakery", "Rolls", audio=tone(30))
    air(channel)
    with ZipFile(export(channel, "playlists", MONDAY).open()) as archive:
        assert {stat.filemode(entry.external_attr >> 16) for entry in archive.infolist()} == {"-rw-r--r--"}


def test_as_it_is_means_the_day_that_the_form_shows(channel, bakery, operator):
    def press_as_it_is(page, on):
        form = soup(page).select_one("[name=anyway]").find_parent("form")
        assert form.select_one("button").get("name") is None  # which Enter presses
        sent = {field["name"]: field["value"] for field in form.select("[type=hidden], button[name]")}
        return operator.get("/channels/fm/files/", sent | {"format": "playlists", "date": on})

    air(channel)
    air(channel, tuesday := date(2027, 7, 20))
    monday = operator.get("/channels/fm/files/", {"format": "playlists", "date": MONDAY})
    warned_again = press_as_it_is(monday, tuesday)
    assert "for which there is no audio" in words(warned_again)
    assert "fm-2027-07-20.zip" in press_as_it_is(warned_again, tuesday)["Content-Disposition"]


def test_the_station_sets_the_names_and_the_folder(channel):
    channel.playlist_name, channel.audio_folder = "%a %H-%n", "D:\\Spots"
    channel.save()
    add_breaks(channel, "07:20", "07:50", length=30)
    ask(channel, "Bakery")
    rolls = advertise("Bakery", "Rolls", audio=tone(30))
    air(channel)
    files, _ = playlists(channel)
    assert list(files)[:2] == ["Mon 07-1.m3u", "Mon 07-2.m3u"]
    assert files["Mon 07-1.m3u"].endswith(f"D:\\Spots\\FS{rolls.pk}_Rolls.wav\r\n".encode())


@pytest.mark.parametrize("setting", [{"playlist_name": "../%H"}, {"audio_folder": "spots\nother"}])
def test_a_name_is_no_path_and_a_folder_is_one_line(channel, setting):
    vars(channel).update(setting)
    with pytest.raises(ValidationError) as raised:
        channel.full_clean()
    assert list(raised.value.message_dict) == list(setting)


def test_the_repeated_hour_has_two_names(channel):
    add_breaks(channel, "01:20", length=30)
    ask(channel, "Bakery")
    air(channel, saturday := date(2027, 10, 30))
    assert list(playlists(channel, saturday)[0]) == ["2027-10-31_01-20.m3u", "2027-10-31_01-20_2.m3u"]


def test_titles_stay_text(channel, bakery):
    advertise("Bakery", "../../x\r\nother.wav\u2028#EXTINF", audio=tone(30), cart="7")
    advertise("Bakery", "パン", audio=tone(30, 500), cart="7")
    advertise("Bakery", "ケーキ", audio=tone(30, 600), cart="7")
    air(channel)
    files, _ = playlists(channel)
    assert all(re.fullmatch(r"[\w-]+\.(m3u|wav)", name, re.ASCII) for name in files)
    lists = [content.decode().splitlines() for name, content in files.items() if name.endswith(".m3u")]
    assert {len(lines) for lines in lists} == {3}
    assert len({files[lines[2]] for lines in lists}) == 3
