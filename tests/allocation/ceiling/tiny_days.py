"""Days of whole spots so small that every schedule can be tried, with the rules in every combination."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import product
from math import prod
from random import Random

from allocation import Advertiser, InvalidProblem, Problem, audit
from allocation.ceiling import demand, divisible, spots
from allocation.ceiling.spots import counted_day
from allocation.paper.valuation import valuations

RULES = ("per break", "total", "weight", "category", "pins", "cut", "promised", "separation", "owner")
BREAKS = ((0, 5), (10, 14), (20, 25))


def for_the_day(bound):
    return lambda wants: bound(wants, partial(demand.of_the_day, wants))


divisible_ceiling, spot_ceiling, counted = map(
    for_the_day, [divisible.divisible_ceiling, spots.spot_ceiling, counted_day.counted]
)


def tiny_day(seed, *always):
    """Each rule is switched on for about half of the days, so that it is also met without the others.

    Those in `always` hold for every advertiser.
    """
    random = Random(seed)
    rules = {rule for rule in RULES if random.random() < 0.5}
    separation, firm_weight = random.choice([5, 15]), random.randint(1, 3)

    def has(rule):
        return rule in always or (rule in rules and random.random() < 0.65)

    def request(name):
        length = random.choice([2, 2, 3, 4])
        wanted = random.sample(BREAKS, random.randint(1, 3))
        owner = "firm" if has("owner") else None
        return Advertiser(
            name,
            [(start + has("cut"), end - (has("cut") and random.random() < 0.3)) for start, end in wanted],
            length,
            whole_spots=True,
            max_per_break=random.choice([1, 1, 2]) if has("per break") else None,
            max_total=random.randint(length, 3 * length) if has("total") else None,
            weight=firm_weight if owner else random.randint(2, 3) if has("weight") else 1,
            category=random.choice(["cars", "cars", "beds"]) if has("category") else None,
            promised=length if has("promised") else 0,
            separation=separation if has("separation") else 0,
            owner=owner,
        )

    problem = Problem(25, tuple(request(f"shop {i}") for i in range(random.randint(2, 4))), BREAKS)
    for index, own in enumerate(problem.advertisers):
        if has("pins"):
            everyone, start = list(problem.advertisers), random.choice(own.windows)[0] + random.randint(0, 1)
            with suppress(InvalidProblem):  # Pins that cannot hold together are left out.
                everyone[index] = replace(own, pinned=((start, start + own.min_length),))
                problem = replace(problem, advertisers=tuple(everyone))
    return problem


@cache
def best_nash(problem):
    """Of all schedules that pass the audit and keep the promises; 0 if none of them serves everyone."""
    wants = valuations(problem)
    return best_of(problem, lambda airtime: prod(airtime[v.name] ** float(v.weight) for v in wants))[
        1
    ].measures.nash


def best_of(problem, worth):
    """The highest `worth` of the airtime in any such schedule, and that schedule's audit."""
    wants = valuations(problem)

    def worth_of(schedule):
        names = [name for filling in schedule for name, _ in filling]
        airtime = {v.name: names.count(v.name) * v.min_length for v in wants}
        return worth(airtime) if all(airtime[v.name] >= v.promised for v in wants) else 0

    for schedule in sorted(
        product(*(_fillings(wants, *span) for span in BREAKS)), key=worth_of, reverse=True
    ):
        if not worth_of(schedule):
            break
        placed = [spot for filling in schedule for spot in filling]
        verdict = audit(problem, {v.name: [slot for name, slot in placed if name == v.name] for v in wants})
        if not verdict.broken:
            return worth_of(schedule), verdict
    return 0.0, audit(problem, {})


def _fillings(wants, start, end):
    """One layout of a break for each set of spots that it can hold along with its pins."""
    pins = {(v.name, pin) for v in wants for pin in v.advertiser.pinned if start <= pin[0] < end}
    layouts = (layout for layout in _layouts(wants, start, end) if pins <= set(layout))
    return {tuple(sorted(name for name, _ in layout)): layout for layout in layouts}.values()


def _layouts(wants, start, end):
    if start >= end:
        yield ()
        return
    yield from _layouts(wants, start + 1, end)
    for v in wants:
        slot = start, start + v.min_length
        if v.parts([slot]) == [slot]:
            yield from (((v.name, slot), *rest) for rest in _layouts(wants, slot[1], end))
