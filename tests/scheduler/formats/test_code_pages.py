"""A channel's region settles a code page, unless that gives words that nobody there would write."""

import random

import pytest

from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables.sources import decode

WESTERN = [
    *["Søren, Crème", "Muñoz García", "São João", "Bjørn’s Bakeri", "Hélène", "Città Caffè", "Ærø Færge"],
    *["Åkesson", "Citroën", "Façade", "Straße", "Niccolò", "Promoções", "Fête", "Œuvre", "Škoda", "Høie"],
]


@pytest.mark.parametrize("zone", ["Europe/London", "America/New_York", "Europe/Berlin"])
def test_western_names_are_read_in_the_west(zone):
    names = [*WESTERN, ", ".join(WESTERN)]
    assert [decode(name.encode("cp1252"), Options(time_zone=zone)) for name in names] == names


@pytest.mark.parametrize(
    ("text", "encoding", "zone"),
    [
        ("Pekařství Dvořák, Müller", "cp1250", "Europe/Prague"),
        ("Żabka Łódź", "cp1250", "Europe/Warsaw"),
        ("Książka", "iso8859-2", "Europe/Warsaw"),
        ("Győr", "cp1250", "Europe/Budapest"),
        ("Kovačić", "cp1250", "Europe/Zagreb"),
        ("Işık Fırını İzmir", "cp1254", "Europe/Istanbul"),
        ("Φούρνος", "cp1253", "Europe/Athens"),
        ("хлеб", "cp1251", "Europe/Sofia"),
        ("Rīgas Ķēķis", "cp1257", "Europe/Riga"),
    ],
)
def test_a_region_settles_its_own_code_page(text, encoding, zone):
    assert decode(text.encode(encoding), Options(time_zone=zone)) == text


@pytest.mark.parametrize(
    ("text", "encoding", "zone"),
    [
        *[
            (text, "cp1250", "Europe/London")
            for text in ["Dvořák", "Gdańsk", "Petrović", "Kovač", "Győr", "Město", "Plzeň", "Brutărie"]
        ],
        ("Işık Fırını", "cp1254", "Europe/Berlin"),
        ("Müller", "mac-roman", "Europe/Berlin"),
        ("Björk", "mac-roman", "Europe/London"),
        ("Søren, Crème", "cp1252", "Europe/Prague"),
        ("Søren, Crème", "cp1252", "UTC"),
    ],
)
def test_an_implausible_reading_is_still_asked_about(text, encoding, zone):
    with pytest.raises(Ambiguous) as question:
        decode(text.encode(encoding), Options(time_zone=zone))
    assert encoding in question.value.choices


def test_any_bytes_are_read_or_refused():
    chance, outcomes = random.Random(1), set()
    marks = [b"", b"", b"", b"\xff\xfe", b"\xef\xbb\xbf"]
    for _ in range(500):
        alphabet = chance.choice([range(256), b"aeiNrs ,\n" * 20 + bytes(range(128, 256))])
        content = chance.choice(marks) + bytes(chance.choices(alphabet, k=chance.randrange(20)))
        zone = chance.choice(["", "Europe/London", "Europe/Belgrade", "Europe/Athens"])
        try:
            outcomes.add(type(decode(content, Options(time_zone=zone))))
        except Refused as refusal:
            outcomes.add(type(refusal))
    assert outcomes == {str, Refused, Ambiguous}
