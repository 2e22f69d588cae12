"""One day planned again and again, each time with the balances that the day before left."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from allocation import Problem, Result, allocate

DAYS = 28


def day_after_day(day: Problem, method: str = "best", seed: int = 0, effort: float = 1) -> Iterator[Result]:
    entries = [replace(entry, balance=entry.balance or 0) for entry in day.advertisers]
    while True:
        yield (result := allocate(replace(day, advertisers=tuple(entries)), method, seed, effort=effort))
        # The days are alike, so their fair shares need working out only once.
        entries = [
            replace(e, balance=result.balances[e.name], fair_share=result.fair_shares[e.name])
            for e in entries
        ]
        seed += 1


def airtime_of_firms(day: Problem, results: Iterator[Result], days: int = DAYS) -> Counter[str]:
    totals = Counter[str]()
    for result in islice(results, days):
        for entry in day.advertisers:
            totals[entry.firm] += result.audit.advertisers[entry.name].airtime
    return totals
