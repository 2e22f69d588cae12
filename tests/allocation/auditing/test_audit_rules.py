"""The audit of days with station rules, and the reasons that it gives."""

import pytest

from allocation import Advertiser, Problem, allocate, audit

BREAKS = ((0, 120), (600, 720))
FIRST = ((0, 120),)


def spots(name, windows=BREAKS, length=30, **options):
    return Advertiser(name, windows, length, whole_spots=True, **options)


def station(*advertisers):
    return Problem(3600, advertisers, BREAKS)


def reason(problem, slots, name="bakery"):
    found = audit(problem, slots).advertisers[name].reason
    return found and (found.code, found.text)


@pytest.mark.parametrize(
    ("options", "slots", "broken"),
    [
        ({}, [(0, 60)], ("wrong_length", ("bakery",), (0, 60))),
        ({"max_per_break": 1}, [(0, 30), (30, 60)], ("over_max_per_break", ("bakery",), (0, 120))),
        ({"max_total": 59}, [(0, 30), (30, 60)], ("over_max_total", ("bakery",), None)),
        ({"category": "cars"}, [(600, 630)], ("competitors", ("bakery", "garage"), (600, 720))),
        ({"pinned": [(0, 30)]}, [(1, 31)], ("pin_missing", ("bakery",), (0, 30))),
    ],
)
def test_each_station_rule_is_found(options, slots, broken):
    problem = station(spots("bakery", **options), spots("garage", category="cars"))
    [rule] = audit(problem, {"bakery": slots, "garage": [(690, 720)]}).broken
    assert (rule.code, rule.advertisers, rule.interval) == broken


def test_a_broken_rule_takes_the_callers_wording_of_the_time():
    broken = audit(station(spots("{bakery}", max_total=30)), {"{bakery}": [(100, 130), (0, 30)]}).broken
    assert [rule.describe("at 10:20") for rule in broken] == [
        "A slot of {bakery} is outside its requested times (at 10:20).",
        "A slot of {bakery} is not inside a break (at 10:20).",
        "{bakery} has more airtime than its daily limit.",
    ]


@pytest.mark.parametrize(
    ("bakery", "usable", "floor"),
    [
        (spots("bakery", length=25), 200, 75),
        (spots("bakery", length=10, max_per_break=3), 60, 20),
        (spots("bakery", length=10, weight=3), 240, 135),
        (Advertiser("bakery", BREAKS, 10, max_total=45), 240, 40),
    ],
)
def test_the_floor_follows_the_rules(bakery, usable, floor):
    report = audit(station(bakery, spots("garage")), {}).advertisers["bakery"]
    assert (report.usable, report.floor) == (usable, floor)


@pytest.mark.parametrize(
    ("options", "envies", "beyond"),
    [
        ({}, {"garage": 90}, 1),
        ({"max_per_break": 2}, {"garage": 30}, 0),
        ({"max_total": 59}, {}, 0),
        ({"weight": 2}, {"garage": 210}, 1),
    ],
)
def test_envy_counts_only_what_could_be_aired_and_goes_share_for_share(options, envies, beyond):
    problem = station(spots("bakery", **options), Advertiser("garage", BREAKS, 30))
    verdict = audit(problem, {"bakery": [(600, 630)], "garage": [(0, 120)]})
    assert verdict.advertisers["bakery"].envies == envies
    assert verdict.measures.envious_beyond_one_slot == beyond


def test_nash_is_weighted():
    problem = station(spots("bakery", length=80, weight=2), spots("garage", length=10))
    assert audit(problem, {"bakery": [(0, 80)], "garage": [(80, 90)]}).measures.nash == pytest.approx(40)


def test_pins_that_fill_the_time_are_the_reason():
    problem = station(spots("bakery", FIRST), spots("garage", length=100, pinned=[(0, 100)]))
    assert reason(problem, {"garage": [(0, 100)]}) == (
        "pinned",
        "Slots that the station has fixed in place fill the requested times. "
        "Ask for more times, or ask the station to free one of those slots.",
    )


@pytest.mark.parametrize(
    ("windows", "where"),
    [(FIRST, "every break that could be used"), (BREAKS, "every break that still has room")],
)
def test_room_beside_a_competitor_is_no_room(windows, where):
    problem = station(
        spots("bakery", windows, category="food"), spots("deli", category="food"), spots("garage", length=120)
    )
    assert reason(problem, {"deli": [(0, 30)], "garage": [(600, 720)]}) == (
        "competitors",
        f"A competitor is heard in {where}, and competitors never share a break. Ask for more times.",
    )


def test_uneven_demand_is_reported_at_its_height():
    problem = station(spots("bakery"), spots("deli", FIRST), spots("garage", length=120))
    assert reason(problem, {"garage": BREAKS}) == (
        "crowded",
        "Up to 3 advertisers want the same 4 minutes, and no usable gap of 30 s is left. "
        "Ask for shorter slots or for more times.",
    )


def test_five_advertisers_want_one_break_that_holds_four():
    result = allocate(station(*(spots(f"shop {i}", FIRST, max_total=30) for i in range(5))))
    assert sorted(result.slots.values()) == [(), ((0, 30),), ((30, 60),), ((60, 90),), ((90, 120),)]
    assert [s.reason.text for s in result.audit.advertisers.values() if s.reason] == [
        "5 advertisers want the same 2 minutes, and no usable gap of 30 s is left. "
        "Ask for shorter slots or for more times."
    ]


def test_one_advertiser_wants_five_spots_in_a_break_that_holds_four():
    problem = station(spots("bakery", FIRST, max_total=150))
    slots = allocate(problem).slots
    assert slots == {"bakery": ((0, 30), (30, 60), (60, 90), (90, 120))}
    assert reason(problem, slots) == (
        "limit_out_of_reach",
        "The schedule gives 4 of the 5 spots that the daily limit allows. "
        "The requested times can hold only 4. Ask for more times.",
    )


def test_a_limit_for_each_break_is_named_when_it_keeps_the_daily_limit_out_of_reach():
    problem = station(spots("bakery", FIRST, max_per_break=1, max_total=60))
    assert reason(problem, {"bakery": [(0, 30)]})[1].endswith("or allow more spots in a break.")


def test_a_fair_share_below_a_daily_limit_that_would_fit_needs_no_reason():
    problem = station(spots("bakery", FIRST, max_total=120), spots("garage", FIRST))
    assert reason(problem, {"bakery": [(0, 30), (30, 60)], "garage": [(60, 90), (90, 120)]}) is None
