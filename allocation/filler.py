"""Filler takes only the time that the other requests leave, so a day with filler is divided twice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from allocation.intervals import Interval, span_at, subtract
from allocation.problem.day import Advertiser, Problem

Slots = Mapping[str, Sequence[Interval]]


def before_filler(problem: Problem) -> Problem:
    """The other requests. Of the filler, only its pins stand in their way."""
    pins = {entry.name: entry.pinned for entry in problem.advertisers if entry.filler}
    return _around(problem, pins)


def filler_after(problem: Problem, slots: Slots) -> Problem:
    """The filler as ordinary requests for what is left, given every other request's slots."""
    return _around(problem, slots)


def _around(problem: Problem, taken: Slots) -> Problem:
    """The entries that have no key in `taken`, wanting only what its slots allow them."""
    held = [(entry, slot) for entry in problem.advertisers for slot in taken.get(entry.name, ())]
    entries = (
        replace(entry, filler=False, windows=tuple(subtract(entry.windows, _closed_to(entry, held, problem))))
        for entry in problem.advertisers
        if entry.name not in taken
    )
    return replace(problem, advertisers=tuple(entries))


def _closed_to(
    entry: Advertiser, held: Sequence[tuple[Advertiser, Interval]], problem: Problem
) -> list[Interval]:
    """The slots themselves, its competitors' breaks, and the breaks too near its own firm's spots."""
    closed = []
    for other, slot in held:
        where = span_at(problem.offered, slot[0]) or slot
        if other.firm == entry.firm and other.separation and entry.separation:
            closed += [span for span in problem.offered if abs(span[0] - where[0]) < entry.separation]
        elif other.firm != entry.firm and entry.category and other.category == entry.category:
            closed.append(where)
        else:
            closed.append(slot)
    return closed
