"""The optional keys of an advertiser, and pins that cannot hold together."""

import pytest

from allocation import Advertiser, InvalidProblem, Problem

BAKERY = {"name": "bakery", "windows": [[0, 300]], "min_length": 30}
GARAGE = BAKERY | {"name": "garage"}
OPTIONS = {
    "whole_spots": True,
    "max_per_break": 2,
    "max_total": 90,
    "weight": 2,
    "category": "food",
    "pinned": [[0, 30], [30, 60]],
    "previous": [[100, 107], [105, 400]],
    "owed": 15,
    "promised": 60,
    "owner": "mill",
}
SPACED = {"whole_spots": True, "separation": 201}


def problem(*advertisers):
    return {"length": 400, "breaks": [[0, 120], [200, 400]], "advertisers": list(advertisers)}


def refusal(data):
    with pytest.raises(InvalidProblem) as caught:
        Problem.from_dict(data)
    return str(caught.value)


def test_every_option_survives_and_slots_are_sorted_but_not_merged():
    shuffled = OPTIONS | {key: OPTIONS[key][::-1] for key in ("pinned", "previous")}
    assert Problem.from_dict(problem(BAKERY | shuffled)).to_dict() == problem(BAKERY | OPTIONS)


@pytest.mark.parametrize(
    "options", [dict.fromkeys(OPTIONS), {"whole_spots": False, "weight": 1, "pinned": [], "owed": 0}]
)
def test_null_and_defaults_leave_a_request_plain(options):
    read = Problem.from_dict(problem(BAKERY | options))
    assert read.to_dict() == problem(BAKERY)
    assert read.advertisers[0].plain


@pytest.mark.parametrize("key", [key for key in OPTIONS if key not in ("max_per_break", "promised")])
def test_any_option_makes_a_request_more_than_plain(key):
    assert not Advertiser(**BAKERY, **{key: OPTIONS[key]}).plain


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"whole_spots": 1}, "whole_spots: expected true or false, got 1"),
        ({"max_per_break": 1}, "max_per_break: needs whole_spots"),
        ({"max_per_break": 0}, "max_per_break: expected whole spots, 1 or more, got 0"),
        ({"max_total": "60"}, "max_total: expected whole seconds, 1 or more, got '60'"),
        ({"max_total": 29}, "max_total: the daily limit of bakery, 29 s, is less than one slot of 30 s"),
        ({"weight": 1.5}, "weight: expected whole shares, 1 or more, got 1.5"),
        ({"weight": 1001}, "weight: over the limit of 1,000 shares"),
        ({"category": 7}, "category: expected some text, got 7"),
        ({"pinned": [0, 30]}, "pinned[0]: expected [start, end], got 0"),
        ({"previous": [[0, 401], [5, 10]]}, "previous: 401 is after the day ends at 400"),
        ({"owed": -1}, "owed: expected whole seconds, 0 or more, got -1"),
        ({"promised": 30}, "promised: needs whole_spots"),
        ({"promised": -1}, "promised: expected whole seconds, 0 or more, got -1"),
        ({"promised": 10**9 + 1}, "promised: over the limit of 1,000,000,000 seconds"),
        (
            {"whole_spots": True, "promised": 61, "max_total": 60},
            "promised: bakery is promised 61 s, which is more than its daily limit of 60 s",
        ),
        ({"separation": 30}, "separation: needs whole_spots"),
        ({"separation": True}, "separation: expected whole seconds, 0 or more, got True"),
        ({"separation": 10**9 + 1}, "separation: over the limit of 1,000,000,000 seconds"),
        ({"owner": " "}, "owner: expected some text, got ' '"),
        ({"owner": "m" * 501}, "owner: over the limit of 500 characters"),
    ],
)
def test_a_bad_option_is_refused_by_field(options, message):
    assert refusal(problem(BAKERY | options)) == f"advertisers[0].{message}"


@pytest.mark.parametrize(("options", "key"), [({"category": "food"}, "category"), (SPACED, "separation")])
def test_a_rule_about_breaks_needs_breaks(options, key):
    assert refusal(problem(BAKERY | options) | {"breaks": None}) == f"advertisers[0].{key}: needs breaks"


@pytest.mark.parametrize(("key", "first", "second"), [("weight", 1, 2), ("separation", 60, 90)])
@pytest.mark.parametrize("owner", [{"owner": "bakery"}, {}])
def test_campaigns_of_one_owner_must_agree(owner, key, first, second):
    data = problem(BAKERY | SPACED | owner | {key: first}, GARAGE | SPACED | {"owner": "bakery", key: second})
    assert refusal(data) == (
        f"advertisers[1].{key}: garage has {second} and bakery has {first}, "
        "but campaigns of one owner must have the same"
    )


def test_a_campaign_may_leave_out_the_separation_and_a_promise_may_fill_the_daily_limit():
    data = problem(
        BAKERY | SPACED | {"owner": "mill", "promised": 60, "max_total": 60}, GARAGE | {"owner": "mill"}
    )
    assert Problem.from_dict(data).to_dict() == data


@pytest.mark.parametrize(
    ("bakery", "garage", "sentence"),
    [
        ({}, {"pinned": [[20, 50]]}, "Slots of bakery and garage overlap (seconds 20 to 30)."),
        ({"windows": [[10, 300]]}, {}, "A slot of bakery is outside its requested times (seconds 0 to 30)."),
        ({"pinned": [[100, 130]]}, {}, "A slot of bakery is not inside a break (seconds 100 to 130)."),
        (
            {"whole_spots": True, "min_length": 20},
            {},
            "A slot of bakery is not the exact length of its advertisement (seconds 0 to 30).",
        ),
        ({"min_length": 10, "max_total": 29}, {}, "bakery has more airtime than its daily limit."),
        (
            {"whole_spots": True, "max_per_break": 1, "pinned": [[0, 30], [60, 90]]},
            {},
            "bakery has more spots in one break than its limit (seconds 0 to 120).",
        ),
        (
            {"category": "cars"},
            {"category": "cars", "pinned": [[90, 120]]},
            "bakery and garage are competitors, and share a break (seconds 0 to 120).",
        ),
        (
            SPACED | {"owner": "mill"},
            SPACED | {"owner": "mill", "pinned": [[270, 300]]},
            "Spots of bakery and garage are closer together than the advertiser allows (seconds 0 to 400).",
        ),
    ],
)
def test_pins_that_cannot_hold_together_are_refused_by_name(bakery, garage, sentence):
    data = problem(BAKERY | {"pinned": [[0, 30]]} | bakery, GARAGE | garage)
    assert refusal(data) == f"pinned: these slots cannot all be kept. {sentence}"
