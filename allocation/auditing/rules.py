"""The rules that no schedule may break."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from allocation.intervals import Interval
from allocation.problem import Advertiser, Problem

_SENTENCES = {
    "unknown_advertiser": "{who} has no request on this day.",
    "not_whole_seconds": "A slot of {who} is not in whole seconds ({when}).",
    "too_short": "A slot of {who} is shorter than its minimum slot length ({when}).",
    "outside_windows": "A slot of {who} is outside its requested times ({when}).",
    "outside_breaks": "A slot of {who} is not inside a break ({when}).",
    "overlap": "Slots of {who} overlap ({when}).",
}


@dataclass(frozen=True)
class BrokenRule:
    code: str
    advertisers: tuple[str, ...]
    interval: Interval | None = None

    def __str__(self) -> str:
        when = "seconds {} to {}".format(*self.interval) if self.interval else ""
        return _SENTENCES[self.code].format(who=" and ".join(self.advertisers), when=when)


def broken_rules(problem: Problem, slots: Mapping[str, list[Interval]]) -> Iterator[BrokenRule]:
    advertisers = {advertiser.name: advertiser for advertiser in problem.advertisers}
    for name, own in slots.items():
        if name not in advertisers:
            yield BrokenRule("unknown_advertiser", (name,))
            continue
        for slot in own:
            for code in _faults(slot, advertisers[name], problem):
                yield BrokenRule(code, (name,), slot)
    yield from _overlaps(slots)


def _faults(slot: Interval, advertiser: Advertiser, problem: Problem) -> Iterator[str]:
    if not all(type(edge) is int for edge in slot):
        yield "not_whole_seconds"
    if slot[1] - slot[0] < advertiser.min_length:
        yield "too_short"
    if not _inside(slot, advertiser.windows):
        yield "outside_windows"
    if not _inside(slot, problem.offered):
        yield "outside_breaks"


def _inside(slot: Interval, intervals: tuple[Interval, ...]) -> bool:
    begun = bisect_right(intervals, slot[0], key=lambda interval: interval[0])
    return begun > 0 and slot[1] <= intervals[begun - 1][1]


def _overlaps(slots: Mapping[str, list[Interval]]) -> Iterator[BrokenRule]:
    """Each slot that starts while an earlier one is still on air."""
    on_air: tuple[int, str] | None = None
    for start, end, name in sorted((s, e, name) for name, own in slots.items() for s, e in own if s < e):
        if on_air and start < on_air[0]:
            names = tuple(dict.fromkeys((on_air[1], name)))
            yield BrokenRule("overlap", names, (start, min(end, on_air[0])))
        if not on_air or end > on_air[0]:
            on_air = (end, name)
