"""The rules that no schedule may break. They judge a problem's pins and, in the audit, a whole schedule."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter

from allocation.intervals import Interval
from allocation.problem.advertiser import Advertiser

Slots = Mapping[str, Sequence[Interval]]
_Heard = Sequence[tuple[Advertiser, Mapping[Interval, int]]]
"""Each advertiser, with its number of slots in each break."""

_START = itemgetter(0)
_SENTENCES = {
    "unknown_advertiser": "{who} has no request on this day",
    "not_whole_seconds": "A slot of {who} is not in whole seconds",
    "too_short": "A slot of {who} is shorter than its minimum slot length",
    "wrong_length": "A slot of {who} is not the exact length of its advertisement",
    "outside_windows": "A slot of {who} is outside its requested times",
    "outside_breaks": "A slot of {who} is not inside a break",
    "over_max_per_break": "{who} has more spots in one break than its limit",
    "over_max_total": "{who} has more airtime than its daily limit",
    "pin_missing": "A pinned slot of {who} is missing",
    "competitors": "{who} are competitors, and share a break",
    "separation": "Spots of {who} are closer together than the advertiser allows",
    "overlap": "Slots of {who} overlap",
}


@dataclass(frozen=True)
class BrokenRule:
    """`interval` is the slot or the breaks at fault, or None for a rule about the whole day."""

    code: str
    advertisers: tuple[str, ...]
    interval: Interval | None = None

    def describe(self, when: str) -> str:
        """A sentence in which `when`, such as "10:20:00 to 10:20:30", stands for the interval, if any."""
        sentence = _SENTENCES[self.code].format(who=" and ".join(self.advertisers))
        return f"{sentence} ({when})." if self.interval and when else f"{sentence}."

    def __str__(self) -> str:
        return self.describe("seconds {} to {}".format(*self.interval) if self.interval else "")


def broken_rules(
    advertisers: Sequence[Advertiser], offered: Sequence[Interval], slots: Slots
) -> Iterator[BrokenRule]:
    known = {advertiser.name for advertiser in advertisers}
    yield from (BrokenRule("unknown_advertiser", (name,)) for name in slots if name not in known)
    heard = []
    for advertiser in advertisers:
        own = slots.get(advertiser.name, ())
        by_break = _count_by_break(own, offered)
        heard.append((advertiser, by_break))
        for code, interval in _own_faults(advertiser, own, by_break, offered):
            yield BrokenRule(code, (advertiser.name,), interval)
    yield from _competitors(heard)
    yield from _too_close(heard)
    yield from _overlaps(slots)


def _own_faults(
    advertiser: Advertiser,
    own: Sequence[Interval],
    by_break: Mapping[Interval, int],
    offered: Sequence[Interval],
) -> Iterator[tuple[str, Interval | None]]:
    for slot in own:
        yield from ((code, slot) for code in _slot_faults(slot, advertiser, offered))
    if most := advertiser.max_per_break:
        yield from (("over_max_per_break", span) for span, count in by_break.items() if count > most)
    if advertiser.max_total and sum(end - start for start, end in own) > advertiser.max_total:
        yield "over_max_total", None
    yield from (("pin_missing", pin) for pin in sorted(set(advertiser.pinned).difference(own)))


def _slot_faults(slot: Interval, advertiser: Advertiser, offered: Sequence[Interval]) -> Iterator[str]:
    length = slot[1] - slot[0]
    if not all(type(edge) is int for edge in slot):
        yield "not_whole_seconds"
    if advertiser.whole_spots and length != advertiser.min_length:
        yield "wrong_length"
    elif length < advertiser.min_length:
        yield "too_short"
    if not _around(slot, advertiser.windows):
        yield "outside_windows"
    if not _around(slot, offered):
        yield "outside_breaks"


def _around(slot: Interval, intervals: Sequence[Interval]) -> Interval | None:
    """The one of `intervals` that holds all of `slot`."""
    begun = bisect_right(intervals, slot[0], key=_START)
    return intervals[begun - 1] if begun and slot[1] <= intervals[begun - 1][1] else None


def _count_by_break(own: Sequence[Interval], offered: Sequence[Interval]) -> dict[Interval, int]:
    counts: dict[Interval, int] = defaultdict(int)
    for start, _ in own:
        if span := _around((start, start + 1), offered):
            counts[span] += 1
    return counts


def _competitors(heard: _Heard) -> Iterator[BrokenRule]:
    """Campaigns of one firm do not compete, so the first in a break stands for them all."""
    rivals: dict[tuple[Interval, str], dict[str, str]] = defaultdict(dict)
    for advertiser, by_break in heard:
        if advertiser.category:
            for span in by_break:
                rivals[span, advertiser.category].setdefault(advertiser.firm, advertiser.name)
    for (span, _), firms in rivals.items():
        if len(firms) > 1:
            yield BrokenRule("competitors", tuple(firms.values()), span)


def _too_close(heard: _Heard) -> Iterator[BrokenRule]:
    """Each spot that follows another too soon, among a firm's campaigns that state a separation."""
    firms: dict[tuple[str, int], list[tuple[Interval, str]]] = defaultdict(list)
    for advertiser, by_break in heard:
        if advertiser.separation:
            for span, count in by_break.items():
                # A third spot in one break would only repeat the sentence.
                firms[advertiser.firm, advertiser.separation] += [(span, advertiser.name)] * min(count, 2)
    for (_, separation), spots in firms.items():
        for (earlier, first), (later, second) in pairwise(sorted(spots)):
            if later[0] - earlier[0] < separation:
                yield BrokenRule("separation", tuple(dict.fromkeys((first, second))), (earlier[0], later[1]))


def _overlaps(slots: Slots) -> Iterator[BrokenRule]:
    """Each slot that starts while an earlier one is still on air."""
    on_air: tuple[int, str] | None = None
    for start, end, name in sorted((s, e, name) for name, own in slots.items() for s, e in own if s < e):
        if on_air and start < on_air[0]:
            names = tuple(dict.fromkeys((on_air[1], name)))
            yield BrokenRule("overlap", names, (start, min(end, on_air[0])))
        if not on_air or end > on_air[0]:
            on_air = (end, name)
