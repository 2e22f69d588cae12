"""Saying which column is which and which rows to keep, on the page and to the command."""

import pytest
from django.core.management import CommandError

from scheduler.formats.reading.breaks import describe_break
from scheduler.models import ColumnChoice
from tests.scheduler.builders import add_channel, upload
from tests.scheduler.pages import soup, words

FOREIGN = "Wann,Tage,Dauer (min),Zustand\n08:20,Mon,2,fest\n09:20,Tue,1,offen\n"
FLAGS = ["--column", "Wann=start", "--column", "tage=days", "--column", "Dauer (min)=length"]
CHOICE = "?column-0=start&column-1=days&column-2=length&column-3=&keep-3=fest"


def stored(channel):
    return list(map(describe_break, channel.breaks.all()))


@pytest.fixture
def load(fairslot, channel, tmp_path):
    def run(text, *flags, slug="fm"):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return fairslot("load", "breaks", path, "--channel", slug, *flags)

    return run


def test_the_command_takes_columns_and_rows(load, channel):
    with pytest.raises(CommandError, match="--column HEADING=NAME"):
        load(FOREIGN)
    assert "Rows left out, as chosen: 1. Under “Zustand” they have: offen." in load(
        FOREIGN, *FLAGS, "--keep", "Zustand=FEST"
    )
    assert stored(channel) == ["Mon at 08:20, 2 min"]
    assert not ColumnChoice.objects.exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--column", "Wann"], "needs a heading, an equals sign"),
        (["--column", "Wann=when"], "“when” is not a column. Choose from: days,"),
        (["--column", "Wo=start"], "no heading “Wo”"),
        ([*FLAGS, "--keep", "Status=fest"], "no heading “Status”. Its headings are: Wann,"),
        ([*FLAGS, "--keep", "Zustand=gebucht"], "No row has the value to keep"),
    ],
)
def test_a_wrong_choice_is_named(load, flags, cause):
    with pytest.raises(CommandError, match=cause):
        load(FOREIGN, *flags)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Mon,08:20,120\n", ["Column 1=days", "Column 2=start", "Column 3=length"]),
        ("days,time,time,length\nMon,07:00,08:20,120\n", ["time=", "time (2)=start"]),
        ("days,,length\nMon,08:20,120\n", ["Column 2=start"]),
        ("days,start,length min\nMon,08:20,2\n", ["length min=length"]),
        ("days,start,length,lenght\nMon,08:20,120,7\n", ["lenght="]),
    ],
)
def test_any_column_can_be_named(load, channel, text, flags):
    load(text, *(f"--column={flag}" for flag in flags))
    assert stored(channel) == ["Mon at 08:20, 2 min"]


def test_a_choice_is_remembered_for_the_same_headings_on_its_channel(operator, channel, load):
    preview = upload(operator, "breaks", FOREIGN.encode())
    assert soup(operator.get(preview)).select_one("details.card").has_attr("open")
    operator.get(preview + CHOICE)
    assert not ColumnChoice.objects.exists()
    operator.post(preview + CHOICE)

    reordered = "Zustand,Tage,Wann,Dauer (min)\nfest,Wed,10:20,3\noffen,Thu,10:20,3\n"
    page = operator.get(upload(operator, "breaks", reordered.encode()))
    assert "as they were for the last file" in words(page)
    assert [box["value"] for box in soup(page).select("[checked]")] == ["fest"]
    assert "as they were for the last file" in load(reordered)
    assert stored(channel) == ["Mon at 08:20, 2 min", "Wed at 10:20, 3 min"]
    for text, slug in ((reordered, add_channel("am").slug), (FOREIGN.replace("Zustand", "Notiz"), "fm")):
        with pytest.raises(CommandError, match="No header row"):
            load(text, slug=slug)


def test_a_new_choice_replaces_the_remembered_one(operator, channel):
    operator.post(upload(operator, "breaks", FOREIGN.encode()) + CHOICE)
    operator.post(upload(operator, "breaks", FOREIGN.encode()) + CHOICE.removesuffix("&keep-3=fest"))
    assert stored(channel) == ["Mon at 08:20, 2 min", "Tue at 09:20, 1 min"]
    assert ColumnChoice.objects.get().keep == []


def test_two_headings_cannot_be_one_column(operator, channel):
    page = operator.post(upload(operator, "breaks", FOREIGN.encode()) + CHOICE.replace("3=&", "3=start&"))
    assert "“Wann” is read as this already" in words(page)
    assert stored(channel) == []


def test_choosing_columns_does_not_merge_channels(operator, channel):
    text = b"Wann,Tage,Dauer,Channel\n08:20,Mon,60,One\n09:20,Mon,60,Two\n"
    address = upload(operator, "breaks", text) + CHOICE.removesuffix("&keep-3=fest")
    question = soup(operator.post(address))
    assert [option["value"] for option in question.select("#answer option")] == ["One", "Two"]
    assert question.select_one("[type=hidden][name=column-0]")["value"] == "start"
    operator.post(f"{address}&guide_channel=Two")
    assert stored(channel) == ["Mon at 09:20, 1 min"]
