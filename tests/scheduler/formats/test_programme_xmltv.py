import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous
from tests.scheduler.guides import (
    CASES,
    LONDON,
    damaged,
    listed,
    loads_or_is_refused,
    programme,
    read,
    xmltv,
)

EIGHT_TO_NINE = "202707190800 +0200", "202707190900 +0200"
NEWS, NEWS_LISTED = programme("News", *EIGHT_TO_NINE), "Mon 2027-07-19 08:00 to 09:00 News"
TWO_CHANNELS = xmltv(
    '<channel id="one"><display-name>Harbour One</display-name></channel>',
    programme("News", "20270719090000 +0300", "20270719100000 +0300"),
    programme("Film", "202707191800", "202707192100 Z", channel="two"),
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


def test_without_a_stop_a_programme_runs_to_the_next_or_else_for_its_length():
    length = '<length units="minutes">45</length>'
    text = xmltv(
        programme("Close", "202707192300 +0200"),
        programme("News", "202707190800 +0200", more=length),
        programme("Quiz", "202707190900 +0200", more=length),
    )
    assert listed(text) == ["Mon 2027-07-19 08:00 to 09:00 News", "Mon 2027-07-19 09:00 to 09:45 Quiz"]
    last, far = read(text).warnings
    assert (
        last == "“Close” at 2027-07-19 23:00 is left out: it has no stop time, and no programme follows it."
    )
    assert far.startswith("Programme “Quiz” at “202707190900 +0200” has no stop time and nothing soon after")
    assert listed(xmltv(programme("News", "202707190800 +0200", more=length))) == [
        "Mon 2027-07-19 08:00 to 08:45 News"
    ]


@pytest.mark.parametrize(
    ("declared", "saved"), [("ISO-8859-7", "iso-8859-7"), ("ISO-8859-7", "utf-8"), ("UTF-8", "utf-16")]
)
def test_encodings(declared, saved):
    prolog = f'\n<?xml version="1.0" encoding="{declared}"?>'
    text = xmltv(programme("Νέα &amp; καιρός", *EIGHT_TO_NINE), prolog=prolog)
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
        ("<html><p>Not found<br></html>", "not an XMLTV guide"),
        (xmltv(NEWS, prolog='<!DOCTYPE tv [& <!ENTITY a "News">]>'), "Fairslot does not read"),
        (xmltv(programme("News", "202707190800 IST")), "The time zone “IST” is unknown, or could be several"),
        (xmltv(), "holds no programmes"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(Refused, match=cause):
        read(text)


def test_a_dtd_is_never_opened(tmp_path):
    (dtd := tmp_path / "xmltv.dtd").write_text('<!ENTITY a "News">')
    text = xmltv(programme("&a;", *EIGHT_TO_NINE), prolog=f'<!DOCTYPE tv SYSTEM "{dtd.as_uri()}">')
    assert listed(text) == ["Mon 2027-07-19 08:00 to 09:00 &a;"]


def test_a_programme_listed_twice_loads_once_and_is_named():
    assert listed(xmltv(NEWS * 2)) == [NEWS_LISTED]
    [warning] = read(xmltv(NEWS * 2)).warnings
    assert warning == "Listed more than once: “News” on 2027-07-19 08:00. Each loads once."


@pytest.mark.parametrize(
    ("day", "choice", "start", "warned"),
    [
        ("0719", "", "09:00", True),
        ("0719", "utc", "09:00", False),
        ("0719", "channel", "08:00", False),
        ("0119", "", "08:00", False),
    ],
)
def test_utc_is_assumed_with_a_warning_only_where_it_matters(day, choice, start, warned):
    text = xmltv(programme("News", f"2027{day}0800", f"2027{day}1200"))
    assert listed(text, LONDON, guide_clock=choice)[0].split()[2] == start
    guide = read(text, LONDON, guide_clock=choice)
    assert (guide.assumed_utc, len(guide.warnings)) == (warned, warned)


@pytest.mark.parametrize(
    "start",
    [
        *(
            "2027071906Z",
            "20270719080000+02:00",
            "202707190800 +02",
            "202707190800 GMT+2",
            "202707190700 BST",
        ),
        *("202707190800 cest", "202707190800 +0200 CEST", "202707190200 EDT", "20270718240000 -0600"),
        *("202707191130 +0530", "202707191500 Asia/Tokyo"),
    ],
)
def test_ways_to_write_a_time(start):
    assert listed(xmltv(programme("News", start, EIGHT_TO_NINE[1]))) == [NEWS_LISTED]


def test_a_winter_name_in_summer_is_read_as_written_with_a_warning():
    text = xmltv(programme("News", "202707190700 CET", "202707190800 CET"))
    assert listed(text) == [NEWS_LISTED]
    assert "marked CET while the channel is on CEST" in read(text).warnings[0]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ("R&B &amp; Soul", "R&B & Soul"),
        ("Caf&eacute;&nbsp;&#233;&notes;", "Café é&notes;"),
        ("Under <5s", "Under <5s"),
        ("<![CDATA[Q&amp;A <live>]]> & more", "Q&amp;A <live> & more"),
        ("The <i>Late</i> Show", "The Late Show"),
        ("</title><title>Second", "Second"),
    ],
)
def test_titles(written, title):
    assert [airing.title for airing in read(xmltv(programme(written, *EIGHT_TO_NINE))).airings] == [title]


@pytest.mark.parametrize(
    "flaw", [b"a<br>b", b"1 < 2", b"&#0;", b"\x03", b"\xce", b"<x:y/>", b"<!-- <programme> -- -->"]
)
def test_a_flaw_in_a_description_is_a_warning(flaw):
    text = xmltv(programme("Ειδήσεις", *EIGHT_TO_NINE, more="<desc>@</desc>")).encode().replace(b"@", flaw)
    assert listed(text) == ["Mon 2027-07-19 08:00 to 09:00 Ειδήσεις"]
    assert len(read(text).warnings) == 1


def test_a_namespace_with_a_prefix():
    text = f'<x:tv xmlns:x="urn:example">{NEWS.replace("<", "<x:").replace("<x:/", "</x:")}</x:tv>'
    assert listed(text) == listed(text.replace("</x:tv>", "&</x:tv>")) == [NEWS_LISTED]


@pytest.mark.parametrize(
    "film",
    [
        programme("Film", "soon"),
        programme("Film", "202707192000 Z", "late"),
        programme("Film", "202707192000 Z", "202707192000 Z"),
        programme("Film", "202707192000 Z", "202707192100 Z", channel=""),
        programme("Film", "202707192000 Z", "202707192100 Z").replace("<programme", "<progamme"),
    ],
)
def test_a_faulty_programme_is_left_out_and_named(film):
    assert listed(xmltv(NEWS, film)) == [NEWS_LISTED]
    named, consequence, *_ = read(xmltv(NEWS, film)).warnings
    assert "“Film”" in named
    assert "this file removes its airings" in consequence


def test_a_programme_does_not_run_over_one_that_is_left_out():
    news = programme("News", EIGHT_TO_NINE[0])
    later = programme("Quiz", "202707191200 +0200", "202707191300 +0200")
    assert listed(xmltv(news, programme("Film", EIGHT_TO_NINE[1], "late"), later))[0] == NEWS_LISTED
    assert listed(xmltv(news, programme("Film", "soon"), later)) == ["Mon 2027-07-19 12:00 to 13:00 Quiz"]


@given(st.text(), st.sampled_from(["<tv>@", "<tv>@</tv>", xmltv(NEWS, programme("@", "@", "@", more="@"))]))
def test_any_text_loads_or_is_refused(text, frame):
    assert loads_or_is_refused(frame.replace("@", text).encode())


@pytest.mark.parametrize("path", sorted(CASES.glob("*.xml")), ids=lambda path: path.name)
def test_a_damaged_guide_loads_or_is_refused(path):
    for content in damaged(path.read_bytes(), 150):
        assert loads_or_is_refused(content), content


def test_half_a_character_does_not_stop_a_guide():
    assert listed(xmltv(NEWS, r"\ud800"), encoding="unicode_escape") == [NEWS_LISTED]
