"""Setting a playout log against the approved slots of its calendar date."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial

from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated, exact
from scheduler.errors import Refused
from scheduler.formats.reading.logs.log import Log
from scheduler.formats.spelling import write_length
from scheduler.models import Advertisement, LoadedLog, Outcome, Play, Share, Slot, Witness
from scheduler.models.plays import FAILED
from scheduler.wording import slot_in_words, spots_in_words
from scheduler.workflows import change_log
from scheduler.workflows.airing import log_proof
from scheduler.workflows.airing.marking import slots_of
from scheduler.workflows.airing.matching import USUAL, WITHIN_BY_ID, Match, Matching
from scheduler.workflows.ledger import posting
from scheduler.workflows.saving import bulk
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary

_RECORDED = ["outcome", "at", "seconds", "instead_id", "source"]
_LATELY = timedelta(days=14)


class NothingPlanned(Refused):
    """The log's date has no approved slot."""


def work_out_log(snapshot: Snapshot, log: Log, on: date) -> Batch:
    return _Reconciling(snapshot, log, on).batch()


class _Reconciling:
    def __init__(self, snapshot: Snapshot, log: Log, on: date) -> None:
        self.channel, self.on = snapshot.channel, on
        midnight, next_midnight = (
            self.channel.clock.first_instant(datetime.combine(d, time())) for d in (on, on + ONE_DAY)
        )
        self.day = midnight, next_midnight
        self.changes = Summary(notes=list(log.notes), warnings=list(log.warnings))
        self.log = self._of_the_date(log)
        self.reach = log_proof.reach_of(log)  # with its rows of other dates
        near = {"date__range": (on - 2 * ONE_DAY, on + ONE_DAY)}
        self.logs = {loaded.date: loaded for loaded in snapshot.rows(self.channel.logs.filter(**near))}
        approved = self.channel.schedules.approved().filter(**near)
        snapshot.values(approved, "pk")
        snapshot.values(Play.objects.filter(slot__schedule__in=approved), "pk", "witness", *_RECORDED)
        schedules = list(approved.defer("audit", "uncut"))
        shares = Share.objects.filter(schedule__in=schedules)
        self.shares = {(share.schedule_id, share.line_key): share for share in shares}
        self.slots = [slot for slot in slots_of(schedules) if self._may_be_in_the_log(slot)]
        if not any(midnight <= slot.schedule.day.instant(slot.start) < next_midnight for slot in self.slots):
            raise NothingPlanned(f"{self.channel} has no approved slot on {dated(on)}.")
        others = Advertisement.objects.whole().filter(
            advertiser__in={slot.advertiser_id for slot in self.slots}
        )
        self.matching = Matching(self.slots, self.log.entries, others.defer("script"))
        log_proof.refuse_unrelated(self.log, self.matching, f"{self.channel} on {dated(on)}")

    def _of_the_date(self, log: Log) -> Log:
        own = [entry for entry in log.entries if self.day[0] <= entry.instants[0] < self.day[1]]
        if not log.entries:
            raise Refused("The log has no rows, so it says nothing of what aired.")
        if not own:
            first, last = (self.channel.clock.local(at).date() for at in log_proof.reach_of(log))
            dates = dated(first) if first == last else f"{dated(first)} to {dated(last)}"
            raise Refused(f"The log is of {dates}, and has no row of {dated(self.on)}.")
        if others := len(log.entries) - len(own):
            self.changes.notes.append(f"Rows of other dates are left out: {others:,}. Load it for each date.")
        return replace(log, entries=own)

    def _may_be_in_the_log(self, slot: Slot) -> bool:
        """Whether it is planned near this date, and no neighbouring date's log has it already."""
        play, (first, last) = slot.known_play, self.day
        is_near = first - WITHIN_BY_ID <= slot.schedule.day.instant(slot.start) < last + WITHIN_BY_ID
        return is_near and not (
            play and play.witness == Witness.LOG and play.at and not first <= play.at < last
        )

    def batch(self) -> Batch:
        log, matching, changes = self.log, self.matching, self.changes
        first, last = log_proof.covered_time(log, matching, self.on, self.day, self.logs)
        covered = {slot for slot, at in matching.planned.items() if first <= at <= last}
        unlisted = log_proof.indistinct(log, self.slots, matching)
        unlisted |= dict.fromkeys(log_proof.live_reads(matching), log_proof.READ_LIVE)
        if suspicion := log_proof.suspicion(matching, len(covered - unlisted.keys())):
            changes.warnings.insert(0, suspicion)
        unproved = self._unproved(covered, unlisted, bool(suspicion))
        changes.suspicion = suspicion or ""
        if log_proof.reach_of(log)[1] > timezone.now() + USUAL:  # the player's clock may be a little ahead
            changes.warnings.append("The log has times that are still to come. Check its date.")
            changes.suspicion = changes.warnings[-1]

        plays, doubts, failures, unconfirmed, tally = [], [], [], [], Counter[str]()
        for slot in self.slots:
            match, old = matching.matches.get(slot), slot.known_play
            new = None if slot in unproved else self._found(slot)
            if new and _replaces(new, old):
                new.pk = old.pk if old else None
                plays.append(new)
                (changes.changed if old else changes.added).append(self._describe(new))
            elif new:
                changes.unchanged += 1
            kept = new if plays and plays[-1] is new else old
            if new and kept and kept.outcome != new.outcome:
                doubts.append(f"{self._describe(new)} in this log, but stays {kept.outcome}: {kept.source}.")
            elif new and match and match.doubt and not match.entry.status:
                doubts.append(f"{slot_in_words(slot, slot.schedule.day)}: {match.doubt}")
            if kept and new and kept.outcome in FAILED:
                line = self._describe(kept) + (", and owed" if self._share(slot).promised else "")
                failures.append(f"{line}. {said}" if (said := _said_by(match)) else line)
            if new or self.day[0] <= matching.planned[slot] < self.day[1]:
                tally[kept.outcome if kept else Outcome.UNCONFIRMED] += 1
                if not kept:
                    unconfirmed.append(f"{slot_in_words(slot, slot.schedule.day)}: {unproved[slot]}")
        changes.headline = ", ".join(f"{tally[outcome]:,} {outcome}" for outcome in Outcome.values)
        changes.findings = {
            "Missed or cut short": failures,
            "Unconfirmed": unconfirmed,
            "Doubts": doubts,
            "Played, but in no slot": self._strays(),
        }
        if owed := sum(play.outcome in FAILED and self._share(play.slot).promised for play in plays):
            changes.notes.append(f"Owed from promises: {spots_in_words(owed)}. Later plans make them good.")
        if unconfirmed:
            changes.notes.append("Nothing is owed for an unconfirmed spot until you mark it as missed.")
        loaded = None if suspicion else self._widened()
        if loaded and not plays:  # a neighbouring date's log needs this to judge the spots around midnight
            changes.saves_more = True
            changes.notes.append("No outcome changes. Loading the log records only which hours it covers.")
        return Batch(changes, self._writes(plays, loaded))

    def _unproved(self, covered: set[Slot], unlisted: dict[Slot, str], is_suspect: bool) -> dict[Slot, str]:
        """The slots of which this log proves nothing, each with the reason.

        `covered` are those within its hours, and `unlisted` those that it would lack even if they aired.
        """
        matches, found = self.matching.matches, {}
        lacking = covered - matches.keys() - unlisted.keys()
        if self.log.may_grow:
            covered = covered - {s for s in lacking if not log_proof.is_passed(s, self.matching, self.reach)}
        absences = log_proof.Absences(self.log, self.matching, lacking & covered, self._logged_before())
        for slot in self.slots:
            match = matches.get(slot)
            outcome = log_proof.outcome_of(slot, match, self._share(slot)) if match else Outcome.MISSED
            if outcome == Outcome.AIRED:
                continue
            if slot in unlisted:
                found[slot] = unlisted[slot]
            elif match and match.entry.is_unfinished:
                found[slot] = f"Row {match.entry.row} may be unfinished, since it has no line ending."
            elif outcome == Outcome.UNCONFIRMED:
                found[slot] = f"{_said_by(match)} That does not say whether it played."
            elif not match and slot not in covered:
                found[slot] = self._outside(slot)
            elif outcome == Outcome.MISSED and is_suspect:
                found[slot] = "This may be the log of another day or channel."
            elif not match and (doubt := self.log.doubt or absences.doubt(slot)):
                found[slot] = doubt
        self.changes.in_doubt = sum(  # one just before midnight may be in the next date's log
            not slot.known_play and self.matching.planned[slot] < self.day[1] - USUAL
            for slot in lacking & found.keys()
        )
        return found

    def _outside(self, slot: Slot) -> str:
        first, last = log_proof.reach_of(self.log)
        if self.day[1] - USUAL <= self.matching.planned[slot] <= last + USUAL:
            return "If it ran late, it is in the next date's log."
        first, last = map(self.channel.clock.local, (first, last))
        return f"The log runs only from {exact(first)} to {exact(last)}."

    def _logged_before(self) -> set[int]:
        """The advertisers that a log of the same kind has listed lately."""
        plays = Play.objects.filter(
            slot__schedule__channel=self.channel,
            slot__schedule__date__range=(self.on - _LATELY, self.on),
            source=self.log.source,
            at__lt=self.day[0],
        )
        return set(plays.values_list("slot__advertiser", flat=True).distinct())

    def _share(self, slot: Slot) -> Share:
        return self.shares[slot.schedule_id, slot.line_key]

    def _widened(self) -> LoadedLog | None:
        """The record of how far this date's logs reach, if this log takes it further."""
        first, last = log_proof.reach_of(self.log)
        if not (loaded := self.logs.get(self.on)):
            return LoadedLog(channel=self.channel, date=self.on, first=first, last=last)
        if loaded.first <= first and last <= loaded.last:
            return None
        loaded.first, loaded.last = min(loaded.first, first), max(loaded.last, last)
        return loaded

    def _found(self, slot: Slot) -> Play:
        """What this log alone says of a slot."""
        share = self._share(slot)
        play = Play(slot_id=slot.pk, witness=Witness.LOG, source=self.log.source)
        Play.slot.field.set_cached_value(play, slot)  # assigning would also replace the slot's stored play
        match = self.matching.matches.get(slot)
        play.outcome = log_proof.outcome_of(slot, match, share) if match else Outcome.MISSED
        if match and play.outcome != Outcome.MISSED:
            play.at, play.instead = match.at, match.instead
            if play.outcome == Outcome.CUT_SHORT or not self.log.has_planned_lengths:
                play.seconds = match.seconds
        return play

    def _describe(self, play: Play) -> str:
        words = f"{slot_in_words(play.slot, play.slot.schedule.day)}: {play.outcome}"
        if play.outcome == Outcome.CUT_SHORT and play.seconds is not None:
            return f"{words} after {write_length(play.seconds)}"
        return f"{words} at {exact(self.channel.clock.local(play.at))}" if play.at else words

    def _strays(self) -> list[str]:
        matching, local = self.matching, self.channel.clock.local
        strays = [
            e
            for e in (*matching.unmatched, *matching.foreign)
            if self.log.only_spots or matching.is_a_spot(e)
        ]
        return [
            f"{exact(local(e.instants[0]))} {e} (row {e.row})"
            for e in sorted(strays, key=lambda e: e.instants)
        ]

    def _writes(self, plays: list[Play], loaded: LoadedLog | None) -> Iterator[bulk.Write]:
        yield bulk.updating(Play, (play for play in plays if play.pk), _RECORDED)
        yield bulk.inserting(Play, (play for play in plays if not play.pk))
        if loaded:
            yield loaded.save
        if plays:
            yield partial(posting.post, self.channel, self.on - 2 * ONE_DAY, self.on + ONE_DAY)
            subject, text = f"{self.log.source} of {dated(self.on)} loaded:", f"{self.changes.headline}."
            if self.log.may_grow:
                yield partial(change_log.note_again, subject, text, self.channel)
            else:
                yield partial(change_log.note, f"{subject} {text}", self.channel)


def _said_by(match: Match | None) -> str:
    return f"Row {match.entry.row} {match.entry.status.words}." if match and match.entry.status else ""


def _replaces(new: Play, old: Play | None) -> bool:
    """A person's word stands. A later log can add to what is known, but not take away."""
    if old is None:
        return True
    if old.witness != Witness.LOG or all(getattr(old, name) == getattr(new, name) for name in _RECORDED):
        return False
    if (old.at and not new.at) or (old.seconds is not None and new.seconds is None):
        return False
    knows_more = (new.at and not old.at) or (new.seconds is not None and old.seconds is None)
    return old.source == new.source or bool(knows_more)
