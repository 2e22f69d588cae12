"""A day's requests as the engine's advertisers, of which there is one for each line."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import allocation
from allocation.intervals import Interval, intersect
from scheduler.errors import Refused
from scheduler.models import Party, Pin, Slot
from scheduler.models.schedules import Entry
from scheduler.workflows.station.day_inputs import DayInputs


class Quota(NamedTuple):
    """A day's part of an order."""

    spots: int = 0
    spare: int = 0
    """So many more may be given if that is fair. They are not promised."""
    since: int = 0
    """The second before which a spot would be wasted, as that time has passed."""
    cut: str = ""
    """Why the week cannot hold a promise, if it cannot."""


Quotas = Mapping[Party, Quota]


class Names:
    """What the engine calls each line that asks for a day, and any `others` that have slots in it."""

    def __init__(self, inputs: DayInputs, others: Iterable[Party] = ()) -> None:
        asking = [day_request.request.party for day_request in inputs.requests]
        advertisers = {party.name for party in asking}
        self.parties: dict[str, Party] = {}
        for party in dict.fromkeys([*asking, *others]):
            name = str(party)
            while name in self.parties or (party.title and name in advertisers):
                name += "'"  # an advertiser is called just what another's line would be
            self.parties[name] = party
        self.of = {party: name for name, party in self.parties.items()}

    def group(self, slots: Iterable[Slot | Pin]) -> dict[str, list[Interval]]:
        grouped = defaultdict(list)
        for slot in slots:
            party = slot.party
            grouped[self.of.get(party) or str(party)].append((slot.start, slot.end))
        return dict(grouped)


def bare_problem(inputs: DayInputs, quotas: Quotas) -> allocation.Problem:
    """A day's requests without pins or history. An order that has no quota takes no part."""
    entries = []
    for day_request, entry in zip(inputs.requests, _entries(inputs), strict=True):
        request = day_request.request
        if not request.number:
            entries.append(entry)
        elif (quota := quotas.get(request.party, Quota())).spots + quota.spare:
            entries.append(_within(quota, entry, request.promised, inputs.day.length))
    breaks = None if inputs.breaks is None else tuple(inputs.breaks)
    try:
        return allocation.Problem(inputs.day.length, tuple(entries), breaks)
    except allocation.InvalidProblem as error:
        raise Refused(f"This day is too large to plan ({error}). {_who_asks_most(inputs)}") from None


def as_asked(inputs: DayInputs) -> list[Entry]:
    """The day's requests in a problem's stored form, with each number of spots and its promise."""
    names, lines = Names(inputs), inputs.basis.lines
    return [{"name": name, **lines[party.key]} for party, name in names.of.items()]


def _entries(inputs: DayInputs) -> Iterator[allocation.Advertiser]:
    names = Names(inputs)
    campaigns = Counter(day_request.request.advertiser.name for day_request in inputs.requests)
    for day_request in inputs.requests:
        request = day_request.request
        owner = request.advertiser.name if campaigns[request.advertiser.name] > 1 else None
        yield inputs.entry(day_request, names.of[request.party], owner)


def _who_asks_most(inputs: DayInputs) -> str:
    windows = Counter[str]()
    for day_request in inputs.requests:
        windows[day_request.request.advertiser.name] += len(day_request.windows)
    [(name, count)] = windows.most_common(1)
    return f"{name} asks for the most, with {count:,} stretches of time. Withdraw some of its requests."


def _within(quota: Quota, entry: allocation.Advertiser, promised: bool, until: int) -> allocation.Advertiser:
    most = min(quota.spots + quota.spare, (entry.max_total or until) // entry.min_length)
    return replace(
        entry,
        windows=tuple(intersect(entry.windows, [(quota.since, until)])),
        max_total=most * entry.min_length,
        promised=min(quota.spots, most) * entry.min_length if promised else 0,
    )
