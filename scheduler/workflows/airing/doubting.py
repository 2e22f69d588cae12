"""Why a slot that a log lacks may have aired all the same.

A log proves what it lists. It proves a miss only of a spot that its player would have listed, at a time
that it covers.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from scheduler.formats.reading.logs.log import Entry, Log
from scheduler.habits import exact
from scheduler.models import Slot
from scheduler.workflows.airing.matching import USUAL, Matching
from scheduler.workflows.airing.recognising import resembles

LONGEST_SILENCE = timedelta(minutes=30)
"""Between two rows. Any longer, and a part of the log may be absent."""
NEAREST_ROWS = 10
"""On each side of a slot, those that are searched for it under another name."""

READ_LIVE = "It is read live, which no player records."


def has_only_a_script(slot: Slot) -> bool:
    return bool(slot.advertisement and slot.advertisement.script and not slot.advertisement.audio_id)


def live_reads(matching: Matching) -> set[Slot]:
    """A script that has a cart of its own has been recorded, if the log shows that cart playing."""
    recorded = {
        slot.advertisement
        for slot, match in matching.matches.items()
        if slot.advertisement and slot.advertisement.cart and not (match.instead or match.entry.status)
    }
    return {s for s in matching.planned if has_only_a_script(s) and s.advertisement not in recorded}


def indistinct(log: Log, slots: Sequence[Slot], matching: Matching) -> dict[Slot, str]:
    """Slots that the log lacks, and for which another slot's row may stand."""
    found = {}
    if log.merges_repeats:
        for ordered in (slots, slots[::-1]):
            for one, other in pairwise(ordered):
                is_repeat = _is_alike(one, other) and _break_of(one) == _break_of(other)
                if is_repeat and (one in matching.matches or one in found):
                    found[other] = (
                        "It is next to the same advertisement, and this log makes one row of the two."
                    )
    twice = [
        slot
        for slot, match in matching.matches.items()
        if len(match.entry.instants) > 1 and not match.entry.slot_id
    ]
    for slot in slots if twice else ():
        if slot.schedule.day.is_repeated(slot.start) and any(_is_alike(slot, other) for other in twice):
            found[slot] = (
                "The clocks repeat this hour, and the log does not say in which of the two a spot aired."
            )
    return {slot: why for slot, why in found.items() if slot not in matching.matches}


def _break_of(slot: Slot) -> tuple[int, int]:
    return slot.schedule_id, slot.schedule.break_at(slot.start)


def _is_alike(one: Slot, other: Slot) -> bool:
    return (one.advertiser_id, one.advertisement_id) == (other.advertiser_id, other.advertisement_id)


class Absences:
    """`absent` are the slots that the log lacks within its hours.

    `logged_before` are the advertisers that the channel's logs have listed on other days.
    """

    def __init__(
        self, log: Log, matching: Matching, absent: Collection[Slot], logged_before: Collection[int]
    ) -> None:
        self._matching = matching
        self._rows = sorted(log.entries, key=_start)
        self._unknown = sorted((e for e in matching.unmatched if not matching.is_a_spot(e)), key=_start)
        self._lists_music = not log.only_spots and len(self._unknown) > len(matching.matches)
        self._matched = sorted(matching.matches, key=matching.planned.__getitem__)
        self._listed = {(slot.advertiser_id, slot.advertisement_id) for slot in matching.matches}
        lacking = Counter(slot.advertiser_id for slot in absent)
        self._not_hidden = {slot.advertiser_id for slot in matching.matches}
        self._not_hidden |= {advertiser for advertiser in logged_before if lacking[advertiser] == 1}
        self._passed_over = self._left_no_room(absent) - self._not_hidden
        self._after_row = Counter(self._place(matching.planned[slot]) for slot in absent)

    def doubt(self, slot: Slot) -> str:
        """Nothing, if the log proves that it was missed."""
        if why := self._live_show(slot) or self._gap(slot):
            return why
        if slot.advertiser_id in self._passed_over:
            return ""
        if row := self._row_in_its_place(slot):
            return f"Row {row.row}, “{row}” at {_on_clock(row, slot)}, matches no spot and may be this one."
        if slot.advertiser_id not in self._not_hidden:
            return f"The log has no spot of {slot.advertiser} at all, so it may leave them out."
        return ""

    def _left_no_room(self, absent: Collection[Slot]) -> set[int]:
        """Advertisers whose spots cannot be hidden, since the spots on both sides always closed up."""
        planned, matches = self._matching.planned, self._matching.matches
        if not any(_start(row).second for row in self._rows):  # whole minutes are too coarse to tell
            return set()
        ending = {(slot.schedule_id, slot.end): slot for slot in matches}
        starting = {(slot.schedule_id, slot.start): slot for slot in matches}
        without_room, with_room = set[int](), set[int]()
        for slot in absent:
            before, after = (
                ending.get((slot.schedule_id, slot.start)),
                starting.get((slot.schedule_id, slot.end)),
            )
            if before and after:
                gained = (planned[after] - planned[before]) - (matches[after].at - matches[before].at)
                has_room = gained.total_seconds() <= slot.length / 2
                (with_room if has_room else without_room).add(slot.advertiser_id)
        return without_room - with_room

    def _live_show(self, slot: Slot) -> str:
        for row in self._rows_around(slot):
            if row.streamer:
                return f"The log shows a live show by {row.streamer}, whose spots it does not record."
        return ""

    def _gap(self, slot: Slot) -> str:
        """A log without music is silent between breaks, so there it takes two lost spots to make a gap."""
        planned, rows = self._matching.planned, self._rows_around(slot)
        if len(rows) < 2 or _start(rows[1]) - _start(rows[0]) <= LONGEST_SILENCE:
            return ""
        if abs(planned[self._nearest_match(slot)] - planned[slot]) <= USUAL:
            return ""
        if not self._lists_music and self._after_row[self._place(planned[slot])] == 1:
            return ""
        return f"The log has no rows between {_on_clock(rows[0], slot)} and {_on_clock(rows[1], slot)}."

    def _row_in_its_place(self, slot: Slot) -> Entry | None:
        """One with a name like its own, or any at its time if the log never names its advertisement."""
        planned, nearest = self._matching.planned, self._nearest_match(slot)
        expected = planned[slot] + (self._matching.matches[nearest].at - planned[nearest])
        place = bisect_left(self._unknown, expected, key=_start)
        is_listed = (slot.advertiser_id, slot.advertisement_id) in self._listed
        near = self._unknown[max(0, place - NEAREST_ROWS) : place + NEAREST_ROWS]
        for row in sorted(near, key=lambda row: abs(_start(row) - expected)):
            apart = abs(_start(row) - expected)
            if apart <= USUAL and resembles(row, slot):
                return row
            if not is_listed and apart.total_seconds() < slot.length:
                return row
        return None

    def _place(self, at: datetime) -> int:
        return bisect_right(self._rows, at, key=_start)

    def _rows_around(self, slot: Slot) -> list[Entry]:
        place = self._place(self._matching.planned[slot])
        return self._rows[max(0, place - 1) : place + 1]

    def _nearest_match(self, slot: Slot) -> Slot:
        planned = self._matching.planned
        place = bisect_left(self._matched, planned[slot], key=planned.__getitem__)
        neighbours = self._matched[max(0, place - 1) : place + 1]
        return min(neighbours, key=lambda other: abs(planned[other] - planned[slot]))


def _start(entry: Entry) -> datetime:
    return entry.instants[0]


def _on_clock(entry: Entry, slot: Slot) -> str:
    return exact(slot.schedule.day.clock.local(_start(entry)))
