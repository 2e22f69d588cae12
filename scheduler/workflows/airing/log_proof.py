"""From a log's matches to each slot's outcome, and why a slot that the log lacks may have aired.

A log proves what it lists. It proves a miss only of a spot that its player would have listed, at a time
that it covers.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from math import floor

from scheduler.clock import ONE_DAY
from scheduler.display_style import exact
from scheduler.errors import Refused
from scheduler.formats.reading.logs.log import Entry, Log
from scheduler.models import LoadedLog, Outcome, Share, Slot
from scheduler.workflows.airing.matching import USUAL, WITHIN, Match, Matching
from scheduler.workflows.airing.names_in_logs import resembles

Span = tuple[datetime, datetime]

LONGEST_SILENCE = timedelta(minutes=30)
"""Between two rows. Any longer, and a part of the log may be absent."""
NEAREST_ROWS = 10
"""On each side of a slot, those that are searched for it under another name."""

READ_LIVE = "It is read live, which no player records."


def outcome_of(slot: Slot, match: Match, share: Share) -> Outcome:
    """Logs round lengths down, so a whole 30 s can show as 29."""
    if status := match.entry.status:
        return Outcome.MISSED if status.has_failed else Outcome.UNCONFIRMED
    carried = match.instead or slot.advertisement
    if carried:
        whole = carried.audio.seconds if carried.audio else carried.length
    else:
        whole = min(slot.length, share.min_length or slot.length)
    return (
        Outcome.CUT_SHORT if match.seconds is not None and match.seconds < floor(whole) - 1 else Outcome.AIRED
    )


def refuse_unrelated(log: Log, matching: Matching, subject: str) -> None:
    if len(matching.foreign) > len(matching.matches):
        raise Refused(
            f"{len(matching.foreign):,} rows carry the ids of slots on another day or another channel, "
            f"so this is not the log of {subject}."
        )
    if not matching.matches:
        raise Refused(
            f"None of the log's {len(log.entries):,} rows matches a slot of {subject}, so nothing is marked "
            "missed. Check the channel, the date and the playout computer's time zone. "
            "A row has to name its spot by its cart, its file, its title or its advertiser."
        )


def suspicion(matching: Matching, covered: int) -> str:
    """Another day or channel has many of the same advertisers, some of them at about the same times."""
    matched = len(matching.matches)
    strays = sum(map(matching.is_a_spot, matching.unmatched)) + len(matching.foreign)
    by_id = sum(bool(match.entry.slot_id) for match in matching.matches.values())
    if 2 * by_id > matched or matched >= covered:
        return ""
    if strays > max(1, matched / 4):
        cause = f"{strays:,} spots in the log match no slot, against {matched:,} that do"
    elif 4 * matched < covered:
        cause = f"only {matched:,} of the {covered:,} slots in the log's hours are in it"
    else:
        return ""
    return f"This may be the log of another day or channel: {cause}. So no slot is marked missed."


def reach_of(log: Log) -> Span:
    """An unfinished line counts only if there is no other."""
    entries = [entry for entry in log.entries if not entry.is_unfinished] or log.entries
    return min(entry.instants[-1] for entry in entries), max(entry.instants[0] for entry in entries)


def covered_time(log: Log, matching: Matching, on: date, day: Span, logs: Mapping[date, LoadedLog]) -> Span:
    """The planned times at which a spot, had it aired, would be in this log or in a neighbouring one.

    A late spot from just before midnight is in the next date's log, so such a slot waits for that.
    """
    (first, last), (midnight, next_midnight) = reach_of(log), day
    earliest, latest = (pick(matching.matches, key=matching.planned.__getitem__) for pick in (min, max))
    first += max(timedelta(), matching.planned[earliest] - matching.matches[earliest].at)
    first = min(first, matching.planned[earliest])
    last -= max(timedelta(), matching.matches[latest].at - matching.planned[latest])
    before, after = logs.get(on - ONE_DAY), logs.get(on + ONE_DAY)
    if before and before.last >= midnight - USUAL and first <= midnight + USUAL:
        first = midnight - USUAL
    else:
        first = max(first, midnight)
    if after and after.first <= next_midnight + USUAL and last >= next_midnight - USUAL:
        last = next_midnight - timedelta(seconds=1)
    else:
        last = min(last, next_midnight - USUAL - timedelta(seconds=1))
    return first, max(last, min(matching.planned[latest], next_midnight))


def is_passed(slot: Slot, matching: Matching, reach: Span) -> bool:
    """Whether a log that may be unfinished shows the player on both sides of a slot that it lacks.

    Near its ends, the slot's own row may have been taken for another of the advertiser's spots.
    """
    planned = matching.planned[slot]
    is_begun, is_over = reach[0] <= planned - WITHIN, reach[1] >= planned + WITHIN
    if is_begun and is_over:
        return True
    listed, own = [], [planned]
    for other, match in matching.matches.items():
        if not match.entry.is_unfinished:
            listed.append(matching.planned[other])
        is_near = abs(match.at - planned) <= WITHIN
        if is_near and other.advertiser_id == slot.advertiser_id and not match.entry.slot_id:
            own.append(matching.planned[other])
    is_begun = is_begun or min(listed, default=planned) < min(own)
    return is_begun and (is_over or max(listed, default=planned) > max(own))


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
            before = ending.get((slot.schedule_id, slot.start))
            after = starting.get((slot.schedule_id, slot.end))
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
