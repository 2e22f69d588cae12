import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation import audit
from tests.allocation.days import day, days, intervals, value

STATION = day(7200, [(0, 120), (3600, 3720)], bakery=([(0, 7200)], 20), garage=([(0, 3660)], 30))


def test_the_whole_audit_of_a_lopsided_schedule():
    verdict = audit(STATION, {"bakery": [[0, 90], [3600, 3720]], "garage": [[90, 120]]})
    reason = {
        "code": "below_floor",
        "text": "The schedule gives 30 s of the guaranteed minimum of 60 s. 2 advertisers want the same "
        "3 minutes, and no usable gap of 30 s is left. Ask for shorter slots or for more times.",
    }
    assert verdict.broken == ()
    assert verdict.to_dict() == {
        "advertisers": {
            "bakery": {"airtime": 210, "usable": 240, "floor": 100, "envies": {}, "reason": None},
            "garage": {
                "airtime": 30,
                "usable": 180,
                "floor": 60,
                "envies": {"bakery": 120},
                "reason": reason,
            },
        },
        "measures": {
            "advertisers": 2,
            "left_out": 0,
            "below_floor": 1,
            "nash": pytest.approx((210 * 30) ** 0.5),
            "filled": 1.0,
            "spread": 1.0,
            "envious": 1,
            "envious_beyond_one_slot": 1,
            "promises_kept": 1.0,
            "spacing": 1.0,
            "proportionality": 2.0,
        },
    }


def test_spread_counts_the_hours_heard_against_the_hours_within_reach():
    assert audit(STATION, {"bakery": [(0, 40)]}).measures.spread == 0.5


@pytest.mark.parametrize(
    ("slots", "broken"),
    [
        ({"cinema": []}, ("unknown_advertiser", ("cinema",), None)),
        ({"bakery": [(0, 20.5)]}, ("not_whole_seconds", ("bakery",), (0, 20.5))),
        ({"bakery": [(0, 19)]}, ("too_short", ("bakery",), (0, 19))),
        ({"bakery": [(50, 20)]}, ("too_short", ("bakery",), (50, 20))),
        ({"bakery": [(101, 121)]}, ("outside_breaks", ("bakery",), (101, 121))),
        ({"garage": [(3631, 3661)]}, ("outside_windows", ("garage",), (3631, 3661))),
        ({"bakery": [(0, 40)], "garage": [(39, 70)]}, ("overlap", ("bakery", "garage"), (39, 40))),
        ({"bakery": [(0, 40), (10, 30)]}, ("overlap", ("bakery",), (10, 30))),
    ],
)
def test_each_broken_rule_is_found(slots, broken):
    [rule] = audit(STATION, slots).broken
    assert (rule.code, rule.advertisers, rule.interval) == broken
    assert rule.advertisers[0] in str(rule)


def test_a_long_slot_overlaps_every_slot_under_it():
    broken = audit(STATION, {"bakery": [(0, 120)], "garage": [(10, 40), (60, 90)]}).broken
    assert [str(rule) for rule in broken] == [
        "Slots of bakery and garage overlap (seconds 10 to 40).",
        "Slots of bakery and garage overlap (seconds 60 to 90).",
    ]


@pytest.mark.parametrize(
    ("wanted", "code"),
    [
        (([], 10), "no_window"),
        (([(60, 100)], 10), "no_break"),
        (([(0, 100)], 61), "too_short"),
        (([(0, 100)], 20), "not_placed"),
        (([(0, 100)], 21), "crowded"),
    ],
)
def test_whoever_has_nothing_is_told_why_and_no_rival_is_named(wanted, code):
    problem = day(100, [(0, 60)], bakery=wanted, garage=([(0, 100)], 10))
    reason = audit(problem, {"garage": [(0, 40)]}).advertisers["bakery"].reason
    assert reason.code == code
    assert "garage" not in reason.text


@given(days(length=40, most=4, longest_slot=6), st.data())
def test_airtime_and_envy_match_a_comparison_of_every_pair(problem, data):
    slots = {a.name: data.draw(intervals(40, max_size=3)) for a in problem.advertisers}
    verdict = audit(problem, slots)
    for advertiser in problem.advertisers:
        worth = {name: value(problem, advertiser, piece) for name, piece in slots.items()}
        own, report = worth[advertiser.name], verdict.advertisers[advertiser.name]
        assert report.airtime == own
        served = {name for name, other in verdict.advertisers.items() if other.airtime}
        assert report.envies == {name: worth[name] - own for name in served if worth[name] > own}


def test_only_the_most_envied_are_named():
    problem = day(2000, **{f"shop {i}": ([(0, 2000)], 1) for i in range(31)})
    verdict = audit(problem, {f"shop {i}": [(50 * i, 51 * i)] for i in range(1, 31)})
    assert verdict.advertisers["shop 0"].envies == {f"shop {i}": i for i in range(6, 31)}
