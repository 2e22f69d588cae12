"""Small days on which the station's rules meet in every combination."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from allocation import Advertiser, InvalidProblem, Problem

HOUR = 3600


def ruled_day(seed):
    """Each rule is switched on for about half of the days, so that it is also met on its own."""
    random = Random(seed)
    rules = {rule for rule in ("whole", "cap", "weight", "category", "pins", "past") if random.random() < 0.5}
    length = random.choice([40, 300, 3 * HOUR])

    def interval():
        return tuple(sorted(random.sample(range(length + 1), 2)))

    def has(rule):
        return rule in rules and random.random() < 0.6

    def slot(least):
        start = random.randrange(length - least)
        return start, min(length, start + least + random.choice([0, 0, 3]))

    def request(name):
        least, whole = random.randint(1 + length // 40, length // 6), has("whole")
        return Advertiser(
            name,
            random.choice([[(0, length)], [interval()], [interval(), interval()]]),
            least,
            whole_spots=whole,
            max_per_break=random.choice([None, 1, 2]) if whole else None,
            max_total=random.randint(least, 4 * least) if has("cap") else None,
            weight=random.randint(2, 3) if has("weight") else 1,
            category=random.choice(["cars", "beds"]) if breaks and has("category") else None,
            previous=[slot(least), slot(least)] if has("past") else (),
            owed=random.choice([0, 30, 10**9]),
        )

    edges = sorted(random.sample(range(length + 1), 2 * random.randint(1, 4)))
    breaks = list(zip(edges[::2], edges[1::2], strict=True)) if random.random() < 0.8 else None
    problem = Problem(length, tuple(request(f"shop {i}") for i in range(random.randint(1, 6))), breaks)
    for index in [*range(len(problem.advertisers))] * 3:
        if has("pins"):
            everyone = list(problem.advertisers)
            own = everyone[index]
            with suppress(InvalidProblem):  # Pins that cannot hold together are left out.
                everyone[index] = replace(own, pinned=(*own.pinned, slot(own.min_length)))
                problem = replace(problem, advertisers=tuple(everyone))
    return problem


def spots(name, windows, length=30, **rules):
    return Advertiser(name, windows, length, whole_spots=True, **rules)


def approved(problem, result, **changes):
    """The same day, to be planned again after `result` was approved."""
    everyone = (replace(a, previous=result.slots[a.name], **changes) for a in problem.advertisers)
    return replace(problem, advertisers=tuple(everyone))
