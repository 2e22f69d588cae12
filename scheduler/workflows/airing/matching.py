"""Which rows of a playout log are which slots: by id, and failing that by name and the nearest time."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from scheduler.formats.reading.logs.log import Entry
from scheduler.formats.writing.rivendell import slot_id
from scheduler.models import Advertisement, Slot
from scheduler.models.carts import cart_key
from scheduler.workflows.airing import names_in_logs
from scheduler.workflows.airing.names_in_logs import By, Name

WITHIN = timedelta(minutes=20)
"""How far from its planned time a spot may air."""
WITHIN_BY_ID = timedelta(hours=6)
"""Any further off, the report is of another date than the one given."""
USUAL = timedelta(minutes=10)
"""How far from its planned time a spot may air without raising a doubt."""
_LAST_LETTER = chr(0x10FFFF)

NEIGHBOURS = 4
"""On each side. Looking no further keeps the work in proportion to the lists."""

_Chain = tuple[int, int, "_Chain"] | None


@dataclass(slots=True)
class Match:
    entry: Entry
    at: datetime
    seconds: int | None
    instead: Advertisement | None = None
    doubt: str = ""


class Matching:
    """`others` are the advertisements that may have been played in place of a slot's own."""

    def __init__(
        self, slots: Sequence[Slot], entries: Sequence[Entry], others: Iterable[Advertisement]
    ) -> None:
        self._slots = slots
        self.planned = {slot: slot.schedule.day.instant(slot.start) for slot in slots}
        self._of_slot = {slot: names_in_logs.names_of_slot(slot) for slot in slots}
        self._others: dict[Name, list[Advertisement]] = defaultdict(list)
        of_others = {each: names_in_logs.names_of_advertisement(each) for each in others}
        for advertisement, names in of_others.items():
            for name in names:
                self._others[name].append(advertisement)
        self._owners: dict[Name, set[int]] = defaultdict(set)
        for name, advertisements in self._others.items():
            self._owners[name] |= {each.advertiser_id for each in advertisements}
        for slot, names in self._of_slot.items():
            for name in names:
                self._owners[name].add(slot.advertiser_id)
        carts = names_in_logs.carts_among([*self._of_slot.values(), *of_others.values()])
        self._in_entry = {e: names_in_logs.names_in(e, carts) & self._owners.keys() for e in entries}
        self._titles = sorted((text, by) for by, text in self._owners if by != By.CODE)
        self._cut = {entry: names for entry in entries if (names := self._names_cut_in(entry))}

        self.matches: dict[Slot, Match] = {}
        self.foreign: list[Entry] = []
        """These carry the id of a slot on another channel or day."""
        self.unmatched = self._match_all([entry for entry in entries if not entry.status])
        """Only rows that played."""
        self._match_all([entry for entry in entries if entry.status])

    def is_a_spot(self, entry: Entry) -> bool:
        return bool(entry.slot_id or self._in_entry[entry])

    def _match_all(self, entries: Sequence[Entry]) -> list[Entry]:
        """From the surest name to the least sure. Returns the entries that are left."""
        left = self._by_id(entries)
        for by in (By.CODE, By.TITLE_AND_ADVERTISER, By.TITLE):
            left = self._by_name(left, by, self._of_slot, self._in_entry)
        left = self._by_name(left, By.ADVERTISER, *self._as_other_advertisements(left))
        nameless = {entry: self._in_entry[entry] for entry in left if not self._advertisements_in(entry)}
        left = self._by_name(left, By.ADVERTISER, self._of_slot, nameless)
        for by in (By.TITLE_AND_ADVERTISER, By.TITLE, By.ADVERTISER):
            left = self._by_name(left, by, self._of_slot, self._cut)
        return left

    def _names_cut_in(self, entry: Entry) -> set[Name]:
        """For a row that names nothing: the names that begin with its title, if all are one advertiser's."""
        if self._in_entry[entry]:
            return set()
        names = set[Name]()
        for start in names_in_logs.starts_in(entry):
            first, stop = (bisect_left(self._titles, (text,)) for text in (start, start + _LAST_LETTER))
            names |= {(by, text) for text, by in self._titles[first:stop]}
        return names if len({owner for name in names for owner in self._owners[name]}) == 1 else set()

    def _by_id(self, entries: Sequence[Entry]) -> list[Entry]:
        """An id names a time, which another advertiser may have if the day was planned again since."""
        slots, left = {slot_id(slot): slot for slot in self._slots}, []
        channels = {key.partition("-")[2] for key in slots}
        for entry in entries:
            slot = slots.get(entry.slot_id)
            if entry.slot_id and (
                entry.slot_id.partition("-")[2] not in channels or _is_far_from_its_id(entry)
            ):
                self.foreign.append(entry)
                continue
            codes = {name for name in self._in_entry[entry] if name[0] == By.CODE}
            if slot is None or (
                codes and all(slot.advertiser_id not in self._owners[code] for code in codes)
            ):
                left.append(entry)
            elif earlier := self.matches.get(slot):  # it was paused
                earlier.seconds = (earlier.seconds or 0) + (entry.seconds or 0)
            else:
                self._match(slot, entry, By.CODE)
                if not codes and slot.cart_to_play:
                    self.matches[slot].doubt = f"The log has cart {entry.code} in its place."
        return left

    def _as_other_advertisements(
        self, entries: Sequence[Entry]
    ) -> tuple[dict[Slot, set[Name]], dict[Entry, set[Name]]]:
        """Name slots and rows by advertiser and length, so that an advertisement can replace another."""

        def name(spot: Advertisement | Slot) -> Name:
            return By.ADVERTISER, f"{spot.advertiser_id} {spot.length}"

        return (
            {slot: {name(slot.advertisement or slot)} for slot in self._slots},
            {entry: set(map(name, self._advertisements_in(entry))) for entry in entries},
        )

    def _advertisements_in(self, entry: Entry) -> list[Advertisement]:
        """Those that its surest name may mean."""
        return next(
            (self._others[name] for name in sorted(self._in_entry[entry]) if name in self._others), []
        )

    def _by_name(
        self,
        entries: list[Entry],
        by: By,
        of_slot: Mapping[Slot, set[Name]],
        in_entry: Mapping[Entry, set[Name]],
    ) -> list[Entry]:
        """Returns the entries that are left."""
        groups: dict[Name, tuple[list[Slot], list[Entry]]] = defaultdict(lambda: ([], []))
        for entry in entries:
            for name in in_entry.get(entry, ()):
                if name[0] == by and (by != By.TITLE or self._has_no_surer_name(entry)):
                    groups[name][1].append(entry)
        for slot in self._slots:
            for name in of_slot[slot] & groups.keys():
                groups[name][0].append(slot)
        used = set[Entry]()
        for slots, own in (groups[name] for name in sorted(groups)):
            for second_choice in (False, True):
                free = [slot for slot in slots if slot not in self.matches]
                waiting = [e for e in own if e not in used and (len(e.instants) > 1 or not second_choice)]
                for slot, entry in self._pairs(free, waiting, second_choice):
                    self._match(slot, entry, by)
                    used.add(entry)
        return [entry for entry in entries if entry not in used]

    def _has_no_surer_name(self, entry: Entry) -> bool:
        """Two advertisers may both have a “Spring sale”."""
        return all(by >= By.TITLE for by, _ in self._in_entry[entry])

    def _pairs(
        self, slots: list[Slot], entries: list[Entry], second_choice: bool
    ) -> list[tuple[Slot, Entry]]:
        """A time in the repeated hour is tried first as whichever of the two is nearer to a slot."""
        if not slots or not entries:
            return []
        planned = [int(self.planned[slot].timestamp()) for slot in slots]

        def distance(stamp: int) -> int:
            place = bisect_left(planned, stamp)
            return min(abs(other - stamp) for other in planned[max(0, place - 1) : place + 1])

        stamps = {
            e: sorted((int(at.timestamp()) for at in e.instants), key=distance)[second_choice]
            for e in entries
        }
        entries = sorted(entries, key=stamps.__getitem__)
        pairs = align(planned, [stamps[entry] for entry in entries], WITHIN.seconds)
        return [(slots[slot], entries[entry]) for slot, entry in pairs]

    def _match(self, slot: Slot, entry: Entry, by: By) -> None:
        planned = self.planned[slot]
        match = self.matches[slot] = Match(
            entry, min(entry.instants, key=lambda at: abs(at - planned)), entry.seconds
        )
        played = [each for each in self._advertisements_in(entry) if each.advertiser_id == slot.advertiser_id]
        if (
            played
            and slot.advertisement not in played
            and (By.CODE, cart_key(slot.cart_to_play)) not in self._in_entry[entry]
        ):
            match.instead, match.doubt = played[-1], f"The log has “{played[-1]}” in its place."
        elif entry in self._cut and not entry.slot_id:
            match.doubt = f"Only the start of its name matches: the log has “{entry}”."
        elif by == By.TITLE and names_in_logs.is_by_another(entry, slot):
            match.doubt = f"Only the title matches: the log has “{entry}”."
        elif by == By.ADVERTISER and slot.advertisement:
            match.doubt = f"Only the advertiser's name matches: the log has “{entry}”."
        elif (apart := abs(match.at - planned)) > USUAL:
            match.doubt = f"It aired {apart // timedelta(minutes=1)} minutes from its planned time."


def _is_far_from_its_id(entry: Entry) -> bool:
    try:
        planned = datetime.strptime(entry.slot_id.partition("-")[0], "%Y%m%dT%H%M%S%z")
    except ValueError:
        return True
    return abs(entry.instants[0] - planned) > WITHIN_BY_ID


def align(planned: Sequence[int], played: Sequence[int], within: int) -> list[tuple[int, int]]:
    """Places in the two sorted lists: as many pairs as can be, and of those the closest.

    Taking the nearest first would go wrong on a day that runs late throughout.
    """
    reward = within * (len(played) + 1)
    best: list[tuple[int, _Chain]] = [(0, None)]  # for each number of planned times that may be used
    for place, at in enumerate(played):
        middle = bisect_left(planned, at)
        first, stop = max(0, middle - NEIGHBOURS), min(len(planned), middle + NEIGHBOURS)
        best += [best[-1]] * (stop + 1 - len(best))
        for other in reversed(range(first, stop)):
            score, chain = best[other]
            if (apart := abs(planned[other] - at)) <= within and score + reward - apart > best[other + 1][0]:
                best[other + 1] = score + reward - apart, (other, place, chain)
        for count in range(first + 1, stop + 1):
            if best[count][0] <= best[count - 1][0]:
                best[count] = best[count - 1]
    pairs, chain = [], best[-1][1]
    while chain:
        other, place, chain = chain
        pairs.append((other, place))
    return pairs[::-1]
