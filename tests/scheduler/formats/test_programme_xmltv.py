import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from tests.scheduler.guides import listed, programme, read, xmltv

TWO_CHANNELS = xmltv(
    '<channel id="one"><display-name>Harbour One</display-name></channel>',
    programme("News", "20270719090000 +0300", "20270719100000 +0300"),
    programme("Film", "202707192000", "202707192100 Z", channel="two"),
)


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("one", "Mon 2027-07-19 08:00 to 09:00 News"),
        ("harbour ONE", "Mon 2027-07-19 08:00 to 09:00 News"),
        ("two", "Mon 2027-07-19 20:00 to 23:00 Film"),
    ],
)
def test_a_channel_is_chosen_by_id_or_name(choice, expected):
    assert listed(TWO_CHANNELS, guide_channel=choice) == [expected]


@pytest.mark.parametrize("choice", ["", "three"])
def test_otherwise_the_channels_are_offered(choice):
    with pytest.raises(Ambiguous) as refusal:
        read(TWO_CHANNELS, guide_channel=choice)
    assert refusal.value.option == "guide_channel"
    assert refusal.value.choices == {"one": "Harbour One (one)", "two": "two"}


def test_without_a_stop_a_programme_runs_for_its_length_or_to_the_next():
    text = xmltv(
        programme("Close", "202707192300"),
        programme("News", "202707190800"),
        programme("Quiz", "202707190900", more='<length units="minutes">45</length>'),
    )
    assert listed(text) == ["Mon 2027-07-19 08:00 to 09:00 News", "Mon 2027-07-19 09:00 to 09:45 Quiz"]
    assert read(text).warnings == [
        "“Close” at 2027-07-19 23:00 is left out: it has no stop time, and no programme follows it."
    ]


@pytest.mark.parametrize(
    ("declared", "saved"), [("ISO-8859-7", "iso-8859-7"), ("ISO-8859-7", "utf-8"), ("UTF-8", "utf-16")]
)
def test_encodings(declared, saved):
    prolog = f'\n<?xml version="1.0" encoding="{declared}"?>'
    text = xmltv(programme("Νέα &amp; καιρός", "202707190800", "202707190900"), prolog=prolog)
    assert listed(text.encode(saved)) == ["Mon 2027-07-19 08:00 to 09:00 Νέα & καιρός"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            xmltv(programme("&a;", "202707190800"), prolog='<!DOCTYPE tv [<!ENTITY a "News">]>'),
            "Fairslot does not read",
        ),
        (xmltv(programme("News", "202713190800")), "“202713190800” is not a time like"),
        (xmltv(programme("News", "202707190800", "202707190700")), "It stops before it starts"),
        (TWO_CHANNELS[:-9], "This XML file cannot be read"),
        ("<html></html>", "not an XMLTV guide"),
        (xmltv(), "holds no programmes"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(Refused, match=cause):
        read(text)


def test_a_dtd_is_never_opened(tmp_path):
    (dtd := tmp_path / "xmltv.dtd").write_text('<!ENTITY a "News">')
    prolog = f'<!DOCTYPE tv SYSTEM "{dtd.as_uri()}">'
    with pytest.raises(Refused, match="undefined entity"):
        read(xmltv(programme("&a;", "202707190800", "202707190900"), prolog=prolog))


def test_a_programme_listed_twice_loads_once():
    text = xmltv(programme("News", "202707190800", "202707190900") * 2)
    assert listed(text) == ["Mon 2027-07-19 08:00 to 09:00 News"]
    assert read(text).warnings == [
        "Some airings are listed more than once, and each is loaded only once. Duplicates left out: 1."
    ]
