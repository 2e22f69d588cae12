"""The audit of days with promises, separation and owners."""

import pytest

from allocation import Advertiser, Problem, audit

BREAKS = tuple((start, start + 60) for start in range(0, 2400, 600))
FIRST = BREAKS[:1]


def spots(name, windows=BREAKS, **options):
    return Advertiser(name, windows, 30, whole_spots=True, **options)


def judge(*advertisers, **starts):
    """Four breaks, ten minutes apart, that hold two spots each. A spot is given by its start."""
    slots = {name: [(start, start + 30) for start in own] for name, own in starts.items()}
    return audit(Problem(2400, advertisers, BREAKS), slots)


def broken(verdict):
    return [(rule.code, rule.advertisers, rule.interval) for rule in verdict.broken]


def reason(verdict):
    found = verdict.advertisers["bakery"].reason
    return found and (found.code, found.text)


class TestRules:
    @pytest.mark.parametrize(
        ("separation", "starts", "interval"),
        [(1, [0, 30], (0, 60)), (601, [0, 630], (0, 660)), (1201, [1800, 600], (600, 1860))],
    )
    def test_spots_that_are_too_close(self, separation, starts, interval):
        verdict = judge(spots("bakery", separation=separation), bakery=starts)
        assert broken(verdict) == [("separation", ("bakery",), interval)]

    def test_separation_is_measured_between_the_starts_of_breaks(self):
        assert broken(judge(spots("bakery", separation=600), bakery=[30, 600])) == []

    @pytest.mark.parametrize(
        ("cafe", "faults"),
        [
            ({"owner": "bakery", "separation": 601}, [("separation", ("cafe", "bakery"), (0, 660))]),
            ({"owner": "bakery"}, []),
            ({"separation": 601}, []),
        ],
    )
    def test_separation_holds_across_the_campaigns_that_state_it(self, cafe, faults):
        verdict = judge(spots("bakery", separation=601), spots("cafe", **cafe), bakery=[600], cafe=[0])
        assert broken(verdict) == faults

    def test_campaigns_compete_only_with_other_owners(self):
        food = [spots(name, category="food", owner="mill") for name in ("bakery", "cafe")]
        verdict = judge(*food, spots("deli", category="food"), bakery=[0], cafe=[30, 600], deli=[630])
        assert broken(verdict) == [("competitors", ("cafe", "deli"), (600, 660))]


class TestShares:
    @pytest.mark.parametrize(("separation", "usable"), [(1, 120), (600, 120), (601, 60), (1801, 30)])
    def test_separation_limits_what_is_usable(self, separation, usable):
        assert judge(spots("bakery", separation=separation)).advertisers["bakery"].usable == usable

    def test_spots_that_are_too_close_are_neither_airtime_nor_envied(self):
        advertisers = spots("bakery", separation=601), spots("garage")
        bakery = judge(*advertisers, bakery=[0, 630], garage=[30, 600, 1200, 1230]).advertisers["bakery"]
        assert (bakery.airtime, bakery.envies) == (30, {"garage": 30})

    def test_campaigns_with_wanted_time_split_their_owners_share(self):
        mill = spots("bakery", owner="mill"), spots("cafe", owner="mill"), spots("idle", (), owner="mill")
        verdict = judge(*mill, spots("garage"), bakery=[0], cafe=[30], garage=[600, 630, 1200, 1230])
        assert {name: (own.floor, own.envies) for name, own in verdict.advertisers.items()} == {
            "bakery": (45, {"garage": 30}),
            "cafe": (45, {"garage": 30}),
            "idle": (0, {}),
            "garage": (90, {}),
        }
        assert verdict.measures.nash == pytest.approx(60)
        assert verdict.measures.envious_beyond_one_slot == 2


class TestMeasures:
    def test_an_empty_day(self):
        measures = judge().measures
        assert (measures.promises_kept, measures.spacing, measures.proportionality) == (1, 1, 0)

    @pytest.mark.parametrize(
        ("bakery", "kept"), [([600, 630, 1200, 1230], 1), ([600], (1 / 3) ** (90 / 150)), ([], 0)]
    )
    def test_promises_weigh_by_size_and_count_only_as_far_as_they_could_be_held(self, bakery, kept):
        advertisers = spots("bakery", promised=90), spots("garage", FIRST, promised=300)
        verdict = judge(*advertisers, bakery=bakery, garage=[0, 30])
        assert verdict.measures.promises_kept == pytest.approx(kept)

    @pytest.mark.parametrize(
        ("windows", "starts", "spacing"),
        [
            (BREAKS, [0], 1),
            (BREAKS, [0, 30], 0),
            (BREAKS, [630, 0], 0.5),
            (BREAKS, [0, 1800], 1),
            (BREAKS, [0, 600, 1800], 0.875),
            (BREAKS[:2], [0, 600], 1),
        ],
    )
    def test_spacing_is_counted_in_wanted_breaks(self, windows, starts, spacing):
        advertisers = spots("bakery", windows), Advertiser("garage", BREAKS, 30)
        assert judge(*advertisers, bakery=starts, garage=[1200, 1230]).measures.spacing == spacing

    @pytest.mark.parametrize(
        ("options", "beta"), [({}, 3), ({"weight": 3}, 5), ({"max_total": 60}, 1), ({"max_total": 30}, 0)]
    )
    def test_proportionality_is_the_largest_shortfall_in_slots(self, options, beta):
        verdict = judge(spots("bakery", **options), spots("garage", FIRST), bakery=[600], garage=[0, 30])
        assert verdict.measures.proportionality == beta


class TestReasons:
    def test_a_promise_that_is_kept_needs_none(self):
        assert reason(judge(spots("bakery", FIRST, promised=60), bakery=[0, 30])) is None

    def test_others_hold_the_promised_time(self):
        verdict = judge(spots("bakery", FIRST, promised=60), spots("garage"), bakery=[0], garage=[30])
        assert reason(verdict) == (
            "below_promise",
            "The schedule gives 1 of the 2 spots promised for this day. 2 advertisers want the same "
            "1 minute, and no usable gap of 30 s is left. Ask for shorter slots or for more times.",
        )

    @pytest.mark.parametrize(
        ("bakery", "garage", "code"), [([0], [30], "below_promise"), ([], [0, 30], "oversold")]
    )
    def test_the_day_is_oversold(self, bakery, garage, code):
        advertisers = (spots(name, FIRST, promised=60) for name in ("bakery", "garage"))
        assert reason(judge(*advertisers, bakery=bakery, garage=garage)) == (
            code,
            f"The schedule gives {len(bakery)} of the 2 spots promised for this day. "
            "The station has promised more airtime on this day than the breaks can hold. "
            "Ask the station to add breaks, or to move some spots to another day.",
        )

    def test_pins_take_too_much_of_the_promised_time(self):
        advertisers = spots("bakery", FIRST, promised=60), spots("garage", pinned=[(30, 60)])
        assert "fixed in place fill too much" in reason(judge(*advertisers, bakery=[0], garage=[30]))[1]

    @pytest.mark.parametrize(
        ("options", "starts", "cause"),
        [
            ({"windows": FIRST}, [0, 30], "The requested times can hold only 2 spots. Ask for more times."),
            (
                {"separation": 601},
                [0, 1200],
                "The requested times can hold only 2 spots. "
                "Ask for more times, or allow spots to be closer together.",
            ),
            (
                {"max_total": 80},
                [0, 30],
                "Whole spots fill only 60 s of the daily limit. Ask for a higher limit.",
            ),
        ],
    )
    def test_the_request_could_never_hold_the_promise(self, options, starts, cause):
        assert reason(judge(spots("bakery", promised=80, **options), bakery=starts)) == (
            "promise_out_of_reach",
            f"The schedule gives 2 of the 3 spots promised for this day. {cause}",
        )

    @pytest.mark.parametrize(
        ("separation", "cafe", "code"),
        [(1200, 600, "not_placed"), (1201, 600, "separation"), (1200, 1200, "not_placed")],
    )
    def test_room_too_near_a_sister_campaign_is_no_room(self, separation, cafe, code):
        mill = (spots(name, owner="mill", separation=separation) for name in ("bakery", "cafe"))
        found, text = reason(judge(*mill, cafe=[cafe]))
        assert found == code
        assert "cafe" not in text

    def test_a_competitor_is_blamed_only_for_the_room_that_separation_leaves(self):
        advertisers = spots("bakery", category="food", separation=1201), spots("deli", category="food")
        verdict = judge(*advertisers, spots("cafe", owner="bakery", separation=1201), cafe=[0], deli=[1800])
        assert "A competitor is heard in every break that still has room and is far" in reason(verdict)[1]

    def test_a_sister_campaign_is_no_competitor(self):
        mill = (spots(name, FIRST, owner="mill", category="food") for name in ("bakery", "cafe"))
        assert reason(judge(*mill, cafe=[0]))[0] == "not_placed"

    def test_campaigns_count_as_one_advertiser_in_the_demand(self):
        mill = spots("bakery", [(630, 660)], owner="mill"), spots("cafe", owner="mill")
        assert reason(judge(*mill, spots("garage"), garage=[630]))[1].startswith("2 advertisers want")
