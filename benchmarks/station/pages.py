"""The same pages from two servers, one with a week of history and one with all of it."""

from collections.abc import Mapping, Sequence
from statistics import median
from time import perf_counter

from django.conf import settings

from benchmarks.pages import ROUNDS
from benchmarks.station.servers import fetch
from benchmarks.tables import print_table


def report(pages: Mapping[str, str], session: str, young_site: str, old_site: str, days: int) -> None:
    print_table(
        {"Page": 12, "7 days, ms": 0, f"{days} days of history, ms": 0, "Ratio": 0},
        ([name, *_compare(path, session, [young_site, old_site])] for name, path in pages.items()),
    )


def _compare(path: str, session: str, sites: Sequence[str]) -> list[str]:
    """The servers take turns, so that whatever else the machine is doing slows both alike."""
    rounds = [[_milliseconds(site, path, session) for site in sites] for _ in range(ROUNDS)]
    young, old = map(median, zip(*rounds, strict=True))
    return [f"{young:.0f}", f"{old:.0f}", f"{old / young:.2f}"]


def _milliseconds(site: str, path: str, session: str) -> float:
    began = perf_counter()
    fetch(site, path, f"{settings.SESSION_COOKIE_NAME}={session}")
    return 1000 * (perf_counter() - began)
