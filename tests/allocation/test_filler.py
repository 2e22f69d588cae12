from dataclasses import replace
from random import Random

import pytest

from allocation import Advertiser, InvalidProblem, Problem, allocate, audit

BREAKS = [(start, start + 90) for start in range(0, 6000, 1000)]


def spots(name, length=30, windows=((0, 6000),), **rules):
    return Advertiser(name, windows, length, whole_spots=True, **rules)


@pytest.mark.parametrize("seed", range(12))
def test_filler_changes_nobody_elses_slots_and_breaks_no_rule(seed):
    random = Random(seed)

    def anyone(name, **fixed):
        first = random.randrange(4) * 1000
        rules = {"category": random.choice([None, "cars"]), "max_per_break": random.choice([1, None])}
        return spots(name, random.choice([15, 30, 45]), [(first, first + 3000)], **rules | fixed)

    paying = [anyone(f"Shop {n}") for n in range(3)] + [anyone("Gym", separation=1500)]
    filler = [anyone("Promo", filler=True), anyone("Gym's cause", filler=True, owner="Gym", separation=1500)]
    alone = allocate(Problem(6000, paying, BREAKS), effort=0.1)
    together = allocate(problem := Problem(6000, [*filler, *paying], BREAKS), effort=0.1)
    assert {name: together.slots[name] for name in alone.slots} == alone.slots
    assert (together.audit.measures, together.score) == (alone.audit.measures, alone.score)
    assert audit(problem, together.slots).broken == ()


def test_fillers_share_what_is_left():
    entries = [spots("Shop", max_per_break=1), spots("Promo", filler=True), spots("Appeal", filler=True)]
    result = allocate(Problem(6000, entries, BREAKS))
    assert {name: len(own) for name, own in result.slots.items()} == {"Shop": 6, "Promo": 6, "Appeal": 6}


def test_fillers_take_turns_by_their_balances():
    entries = [spots("Shop", max_total=60), spots("Promo", filler=True), spots("Appeal", filler=True)]
    heard = []
    for _ in range(4):
        result = allocate(Problem(6000, [replace(e, balance=e.balance or 0) for e in entries], BREAKS[:1]))
        heard += [name for name in ("Promo", "Appeal") if result.slots[name]]
        entries = [replace(entry, balance=result.balances[entry.name]) for entry in entries]
    assert sorted(heard) == ["Appeal", "Appeal", "Promo", "Promo"]


def test_filler_keeps_its_pin_and_is_told_when_nothing_is_left():
    entries = [spots("Shop"), spots("Promo", filler=True, pinned=[(30, 60)]), spots("Appeal", filler=True)]
    result = allocate(Problem(6000, entries, BREAKS[:1]))
    assert result.slots == {"Shop": ((0, 30), (60, 90)), "Promo": ((30, 60),), "Appeal": ()}
    assert result.audit.advertisers["Appeal"].reason.code == "nothing_left"
    assert result.audit.measures.left_out == 0


def test_filler_alone_fills_the_day():
    assert (
        len(allocate(Problem(6000, [spots("Promo", filler=True)], BREAKS), "moving-knife").slots["Promo"])
        == 18
    )


def test_filler_cannot_be_promised():
    with pytest.raises(InvalidProblem, match="filler cannot be promised"):
        spots("Promo", filler=True, promised=30)
