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
            problem = _with_pin(problem, index, slot(problem.advertisers[index].min_length))
    return problem


def ordered_day(seed, all_whole=False):
    """A day of breaks on which promises, separation and owners meet each other and every other rule."""
    random = Random(seed)
    rules = {rule for rule in ("promise", "separation", "owner") if random.random() < 0.75}
    rules |= {rule for rule in ("limit", "weight", "category", "pins", "past") if random.random() < 0.5}
    step = random.choice([100, HOUR // 2])
    starts = sorted(random.sample(range(0, 8 * step, step), random.randint(2, 6)))
    breaks = [(start, start + random.choice([20, 30, 45, 60, 75])) for start in starts]

    def has(rule):
        return rule in rules and random.random() < 0.6

    def window():
        """Some windows cut a break."""
        first, last = sorted(random.choices(breaks, k=2))
        return first[0] + random.choice([0, 0, 5]), last[1] - random.choice([0, 0, 10])

    def slot(least):
        start = random.choice(starts) + random.choice([0, 0, 10])
        return start, start + least

    def terms():
        """What the campaigns of one owner must agree on: the weight, and the separation if they state one."""
        separation = random.choice([1, step, step + 1, 2 * step, 3 * step])
        return random.randint(2, 3) if has("weight") else 1, separation

    def request(name):
        least, whole = random.choice([10, 15, 20, 30]), all_whole or random.random() < 0.7
        owner = random.choice(list(owners)) if has("owner") else None
        weight, separation = owners.get(owner) or terms()
        cap = random.randint(least, 5 * least) if has("limit") else None
        promised = least * random.randint(1, 4) - random.choice([0, 0, 0, 5])
        return Advertiser(
            name,
            random.choice([[(0, 8 * step)], [window()], [window(), window()]]),
            least,
            whole_spots=whole,
            max_per_break=random.randint(1, 2) if whole and has("limit") else None,
            max_total=cap,
            weight=weight,
            category=random.choice(["cars", "cars", "beds"]) if has("category") else None,
            previous=[slot(least), slot(least)] if has("past") else (),
            owed=random.choice([0, 30, 10**9]),
            promised=min(promised, cap or promised) if whole and has("promise") else 0,
            separation=separation if whole and has("separation") else 0,
            owner=owner,
        )

    owners = {"north": terms(), "south": terms()}
    problem = Problem(8 * step, tuple(request(f"shop {i}") for i in range(random.randint(2, 6))), breaks)
    for index, advertiser in enumerate(problem.advertisers):
        if has("pins"):
            problem = _with_pin(problem, index, slot(advertiser.min_length))
    return problem


def _with_pin(problem, index, pin):
    """A pin that cannot hold together with the others is left out."""
    everyone = list(problem.advertisers)
    with suppress(InvalidProblem):
        everyone[index] = replace(everyone[index], pinned=(*everyone[index].pinned, pin))
        return replace(problem, advertisers=tuple(everyone))
    return problem


def spots(name, windows, length=30, **rules):
    return Advertiser(name, windows, length, whole_spots=True, **rules)


def approved(problem, result, **changes):
    """The same day, to be planned again after `result` was approved."""
    everyone = (replace(a, previous=result.slots[a.name], **changes) for a in problem.advertisers)
    return replace(problem, advertisers=tuple(everyone))
