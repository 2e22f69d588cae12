"""From a log's matches to each slot's outcome. Only a log that covers a slot's time can make it missed."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from math import floor

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.reading.logs.log import Log
from scheduler.models import LoadedLog, Outcome, Share, Slot
from scheduler.workflows.airing.matching import USUAL, Match, Matching

Span = tuple[datetime, datetime]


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
            "A row has to name its spot by its cart number, its file, its title or its advertiser."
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
    return min(entry.instants[-1] for entry in log.entries), max(entry.instants[0] for entry in log.entries)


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
