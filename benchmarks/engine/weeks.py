"""python -m benchmarks.engine.weeks: what a false request gains in four weeks, without balances and with."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, repeat

from allocation import Advertiser, Problem, Result, allocate
from allocation.paper.valuation import Valuation
from benchmarks.days import DAY, HOUR, generate
from benchmarks.engine.misreporting import LIES, told, worth_of
from benchmarks.tables import print_table

DAYS, EFFORT = 28, 0.1
TRIED = ("double minimum length", "longest minimum length", "eight campaigns", "registered twice")


def day_after_day(day: Problem, method: str = "best", seed: int = 0, effort: float = 1) -> Iterator[Result]:
    """The day planned again and again, each time with the balances that the day before left."""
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


def _crowded(breaks: int, seconds: int, advertisers: int, length: int, whole: bool) -> Problem:
    entries = (Advertiser(f"shop {n}", ((0, DAY),), length, whole_spots=whole) for n in range(advertisers))
    return Problem(DAY, tuple(entries), tuple((n * HOUR, n * HOUR + seconds) for n in range(breaks)))


def _rows(name: str, day: Problem) -> Iterator[list[str]]:
    """The last advertiser lies. Its gain is in slots of the length that it claims."""
    truth = Valuation(day.advertisers[-1], day.offered)

    def worth(entries: list[Advertiser]) -> list[int]:
        false_day = told(day, truth, entries)
        runs = repeat(allocate(false_day, effort=EFFORT)), day_after_day(false_day, effort=EFFORT)
        return [sum(worth_of(result, truth, entries) for result in islice(run, DAYS)) for run in runs]

    honest = worth([truth.advertiser])
    for lie in TRIED:
        entries = LIES[lie](truth, day)
        gains = (
            (got - fair) / entries[0].min_length for got, fair in zip(worth(entries), honest, strict=True)
        )
        yield [name, lie, *(f"{gain:+.1f}" for gain in gains)]


def main() -> None:
    days = {
        "crowded, any length": _crowded(2, 240, 12, 15, whole=False),
        "crowded, whole spots": _crowded(4, 60, 8, 30, whole=True),
        "spots-40": generate("spots", 40),
    }
    columns = {"Day": 20, "Request": 22, "Without balances": 0, "With balances": 0}
    print_table(columns, (row for name, day in days.items() for row in _rows(name, day)))


if __name__ == "__main__":
    main()
