"""python -m benchmarks.engine.weeks: how fair four weeks are, and what a false request gains in them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, repeat

from allocation import Advertiser, Problem, Result, allocate
from allocation.balance_targets import fair_shares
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


def _crowded(breaks: list[int], lengths: list[int], whole: bool) -> Problem:
    entries = (
        Advertiser(f"shop {n}", ((0, DAY),), each, whole_spots=whole) for n, each in enumerate(lengths)
    )
    return Problem(DAY, tuple(entries), tuple((n * HOUR, n * HOUR + each) for n, each in enumerate(breaks)))


def _fairness(name: str, day: Problem) -> Iterator[list[str]]:
    """The least airtime for a fair share after four weeks, and the most slots that anyone was ever behind."""
    shares = fair_shares(day)
    sharing = [entry for entry in day.advertisers if shares[entry.name]]
    for label, results in (("without", repeat(allocate(day))), ("with", day_after_day(day))):
        heard, lag = Counter[str](), 0.0
        for days, result in enumerate(islice(results, DAYS), 1):
            heard.update({name: report.airtime for name, report in result.audit.advertisers.items()})
            lag = max(lag, *((days * shares[e.name] - heard[e.name]) / e.min_length for e in sharing))
        least = min(heard[e.name] / (DAYS * shares[e.name]) for e in sharing)
        yield [name, label, f"{least:.2f}", f"{lag:.1f}"]


def _gains(name: str, day: Problem) -> Iterator[list[str]]:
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
        "eight spots": _crowded([90] * 2, [30] * 6 + [45, 60], whole=True),
        "six minimums": _crowded([120] * 2, [20, 30, 40, 60, 90, 120], whole=False),
        **{
            f"{kind}-{size}": generate(kind, size)
            for kind, size in (("spots", 40), ("mixed", 12), ("breaks", 40))
        },
    }
    columns = {"Day": 20, "Balances": 8, "Least": 0, "Slots behind": 0}
    print_table(columns, (row for name, day in days.items() for row in _fairness(name, day)))
    print()
    days = {
        "crowded, any length": _crowded([240] * 2, [15] * 12, whole=False),
        "crowded, whole spots": _crowded([60] * 4, [30] * 8, whole=True),
        "spots-40": generate("spots", 40),
    }
    columns = {"Day": 20, "Request": 22, "Without balances": 0, "With balances": 0}
    print_table(columns, (row for name, day in days.items() for row in _gains(name, day)))


if __name__ == "__main__":
    main()
