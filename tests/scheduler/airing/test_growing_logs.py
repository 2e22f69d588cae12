"""A log that is still growing, or half-copied, loses nothing and marks nothing missed."""

import random
from contextlib import contextmanager, suppress
from datetime import date, timedelta

import pytest
from django.db import transaction

from scheduler.errors import Refused
from scheduler.models import TrailEntry
from tests.scheduler.airing.playout import (
    BY_PLACE,
    Played,
    as_planned,
    azuracast,
    azuracast_json,
    bracketed_carts,
    fixed_width,
    libretime,
    load_log,
    outcomes,
    rivendell,
    show_blocks,
    table,
    timecodes,
)
from tests.scheduler.builders import MONDAY, WEEK, add_breaks, advertise, air, ask

AIRED, MISSED, CUT, UNKNOWN = "aired", "missed", "cut short", "unconfirmed"


@pytest.fixture
def grow(channel):
    return lambda text, on=MONDAY, **options: load_log(channel, text, on, may_grow=True, **options)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def titles(plays):
    return table("Time,Title", ([f"{p.at:%T}", p.title] for p in plays))


def lengths(plays):
    return table("Time,Title,Played", ([f"{p.at:%T}", p.title, p.seconds] for p in plays))


def time_last(plays):
    return table("Title,Cart,Time", ([p.title, p.cart, f"{p.at:%I:%M:%S %p}"] for p in plays))


def song(play, minutes):
    return Played(play.at + timedelta(minutes=minutes), "Été à Zürich", "The Band", 900_000, seconds=200)


@pytest.mark.parametrize(
    ("write", "encoding"),
    [
        (lengths, "utf-8"),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in [
                (rivendell, "utf-8"),
                (libretime, "utf-8"),
                (azuracast, "utf-8-sig"),
                (azuracast_json, "utf-8"),
                (timecodes, "utf-16"),
                (time_last, "utf-8"),
                (fixed_width, "utf-8"),
                (show_blocks, "utf-8"),
                (bracketed_carts, "cp1252"),
            ]
        ),
    ],
)
@pytest.mark.one_database
def test_a_log_that_is_cut_anywhere(aired, grow, write, encoding):
    plays = as_planned(day := aired("07:20", "08:20", "13:20", "14:20"), late=20)
    del plays[3]
    if write in (lengths, rivendell, fixed_width):
        plays[4] = plays[4]._replace(seconds=0)
    plays = sorted([*plays, *(song(play, 5) for play in plays[::2])])
    content, columns = write(plays).encode(encoding), BY_PLACE.get(write, ())
    with undone():
        grow(content, columns=columns)
        alone = outcomes(day)
    assert alone.count(AIRED) >= 6
    for cut in sorted(random.Random(write.__name__).sample(range(len(content)), 40)):
        with undone():
            with suppress(Refused):
                grow(content[:cut], columns=columns)
            for so_far, in_the_end in zip(outcomes(day), alone, strict=True):
                assert so_far in (UNKNOWN, in_the_end), content[:cut]
            grow(content, columns=columns)
            assert outcomes(day) == alone, content[:cut]


@pytest.mark.parametrize(("minutes", "outcome"), [(19, UNKNOWN), (20, MISSED)])
@pytest.mark.parametrize(("place", "sign"), [(0, -1), (5, 1)])
@pytest.mark.one_database
def test_at_either_end_the_log_has_to_reach_well_past_a_spot(aired, grow, place, sign, minutes, outcome):
    plays = as_planned(day := aired())
    plays[place] = song(plays[place], sign * minutes)
    grow(titles(plays))
    assert outcomes(day)[place] == outcome


@pytest.mark.parametrize(("ending", "outcome"), [("\n", MISSED), ("", UNKNOWN)])
def test_a_later_spot_on_a_finished_line_proves_a_miss(aired, grow, ending, outcome):
    plays = as_planned(day := aired())
    grow(titles([*plays[:4], plays[5]]).rstrip() + ending)
    assert outcomes(day) == [AIRED] * 4 + [outcome, AIRED]


def test_a_late_spot_is_not_missed_for_being_taken_for_the_next(channel, set_now, grow):
    add_breaks(channel, "06:20", "07:20", "07:25", length=30)
    ask(channel, "Bakery")
    advertise("Bakery", "Rolls")
    plays = as_planned(day := air(channel), late=240)
    set_now("2027-12-01T00:00Z")
    grow(titles(plays[:2]))
    assert MISSED not in outcomes(day)


@pytest.mark.parametrize(
    ("order", "outcome"), [([0, 1, 3, 4, 5], MISSED), ([5, 4, 3, 1, 0], MISSED), ([0, 4, 1, 3, 5], UNKNOWN)]
)
def test_rows_out_of_order_prove_no_miss(aired, grow, order, outcome):
    plays = as_planned(day := aired())
    grow(titles([plays[place] for place in order]))
    assert outcomes(day) == [AIRED] * 2 + [outcome] + [AIRED] * 3


def test_the_hour_that_the_clocks_repeat_is_in_order(aired, grow):
    plays = as_planned(day := aired("00:20", "01:20", "02:20", "03:20", on=date(2027, 10, 30)))
    grow(titles(plays[:6] + plays[7:]), date(2027, 10, 31))
    assert outcomes(day) == [AIRED] * 6 + [MISSED] + [AIRED] * 3


@pytest.mark.one_database
def test_what_a_last_line_without_its_ending_proves(aired, grow):
    first, second, *_ = as_planned(day := aired("13:20"))
    expected = {
        ("Time,Title,Played", "{at},{title},30", "{at},{title},30"): AIRED,
        ("Time,Title,Played", "{at},{title},30", "{at},{title},12\n"): CUT,
        ("Time,Title,Played", "{at},{title},30", "{at},{title},12"): UNKNOWN,
        ("Time,Title,Played", "{at},{title},30", "{at},{title},0\n"): MISSED,
        ("Time,Title,Played", "{at},{title},30", "{at},{title},0"): UNKNOWN,
        ("Time,Title,Played", "{at},{title},30", "{at},{title},"): UNKNOWN,
        ("Time,Title,Played", "{at},{title},30", "{at},{title}"): UNKNOWN,
        ("Time,Title,Played", "{at},{title},30", '{at},"{title}'): UNKNOWN,
        ("Time,Title,Status", "{at},{title},OK", "{at},{title},OK"): AIRED,
        ("Time,Title,Notes", "{at},{title},", "{at},{title},Skip"): UNKNOWN,
        ("Time,Title,Notes", "{at},{title},", "{at},{title},Sk"): UNKNOWN,
        ("Title,Time", "{title},{at}", "{title},{at}"): AIRED,
        ("Title,Time", "{title},{at}", "{title},13:20"): UNKNOWN,
        ("Time,Title", "{at},{title}\n13:20:10,{other} and more", "{at},{title}"): UNKNOWN,
    }
    for (header, *lines), outcome in expected.items():
        rows = [
            line.format(at=f"{play.at:%T}", title=play.title, other=second.title)
            for line, play in zip(lines, (first, second), strict=True)
        ]
        with undone():
            grow("\n".join([header, *rows]))
            assert outcomes(day) == [AIRED, outcome], rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_may_end_in_the_middle_of_a_character(aired, grow, encoding):
    text = titles(as_planned(day := aired())) + "10:00:00,Été 東"
    grow(text.encode(encoding)[:-1])
    assert outcomes(day) == [AIRED] * 6


def test_an_encoding_has_to_be_one_of_text(aired, grow):
    with pytest.raises(Refused, match="is not an encoding"):
        grow("abcd", encoding="hex")


def test_a_growing_log_keeps_one_entry_among_the_changes(aired, channel, grow):
    plays, next_plays = as_planned(aired()), as_planned(aired(on=WEEK[1]))
    entries = TrailEntry.objects.filter(text__contains=" loaded: ")
    grow(titles(next_plays), WEEK[1])
    grow(titles(plays[:2]))
    earlier = entries.first().pk
    grow(titles(plays[:4]))
    assert [entry.text.partition(" of ")[2][:26] for entry in entries.all()] == [
        f"{MONDAY} loaded: 4 aired",
        f"{WEEK[1]} loaded: 6 aired",
    ]
    assert entries.first().pk > earlier
    load_log(channel, titles(plays))
    assert entries.count() == 3
