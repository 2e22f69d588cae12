"""All that a channel's coming days need, worked out once for each state of the channel.

Every workflow notes its change on the Changes page, in its own transaction. So the latest entries, the coming
versions and the date say whether anything can have changed, and asking that is cheap.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import OuterRef, Subquery
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.models import Channel, Schedule, Status, TrailEntry
from scheduler.models.schedules import UNDER_WAY
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.ledger import posting, settling_debts
from scheduler.workflows.planning import needs
from scheduler.workflows.review import reasons_to_wait

ON_AIR_SECONDS = 60
"""What today still needs can change with the hour alone."""
STATION_WIDE = 10  # these take no lock, so they may be saved out of order


@dataclass(frozen=True)
class State:
    entries: object
    versions: list[list[object]]

    @property
    def is_planning(self) -> bool:
        return any(status in UNDER_WAY for _, status, *_ in self.versions)


@dataclass(frozen=True, eq=False)
class Agenda:
    channel: Channel
    state: State
    since: datetime
    until: datetime
    needs: needs.Needs
    reasons: dict[Schedule, list[str]]
    """Of the drafts that need judgement."""
    lacks: dict[Schedule, list[empty_slots.Lack]]
    owing: list[settling_debts.Account]


_known: dict[int, Agenda] = {}


def states_of(channels: Sequence[Channel]) -> dict[int, State]:
    latest = TrailEntry.objects.filter(channel=OuterRef("pk"))
    rows = Channel.objects.filter(pk__in=[channel.pk for channel in channels])
    rows = rows.annotate(entry=Subquery(latest.values("pk")[:1]), text=Subquery(latest.values("text")[:1]))
    everyones = list(TrailEntry.objects.filter(channel=None).values_list("pk", "at")[:STATION_WIDE])
    coming = Schedule.objects.filter(date__gte=timezone.now().date() - 2 * ONE_DAY).order_by("pk")
    in_use = coming.having(
        [status for status in Status if status not in (Status.SUPERSEDED, Status.DISCARDED)]
    )
    versions: dict[int, list[list[object]]] = defaultdict(list)
    for channel_id, *version in in_use.values_list("channel", "pk", "status", "edits", "fingerprint"):
        versions[channel_id].append(version)
    return {
        pk: State((own, everyones), versions[pk])
        for pk, *own in rows.values_list("pk", "entry", "text", "feed_token")
    }


def agendas_of(channels: Sequence[Channel], states: dict[int, State] | None = None) -> list[Agenda]:
    """Nobody may alter them, since threads share them."""
    states, now = states or states_of(channels), timezone.now()
    found = []
    for channel in channels:
        agenda, state = _known.get(channel.pk), states[channel.pk]
        if not agenda or agenda.state != state or not agenda.since <= now < agenda.until:
            agenda = _work_out(Channel.objects.get(pk=channel.pk), state, now)
            if states_of([channel])[channel.pk] == state:  # or it is a mixture of two states
                _known[channel.pk] = agenda
        found.append(agenda)
    return found


def agenda_of(channel: Channel) -> Agenda:
    return agendas_of([channel])[0]


def _work_out(channel: Channel, state: State, now: datetime) -> Agenda:
    posting.close(channel)
    found = needs.find(channel)
    lacks = empty_slots.lacks_in(day.standing for day in found.days if day.standing)
    today = found.days[0]
    moments = [today.inputs.day.end - needs.LAST_CALL, today.inputs.day.end]
    if today.change or today.draft or today.is_wanted or found.short:
        moments.append(now + timedelta(seconds=ON_AIR_SECONDS))
    until = min((moment for moment in moments if moment > now), default=now)
    reasons = reasons_to_wait.reasons(channel, found.drafts, lacks)
    return Agenda(channel, state, now, until, found, reasons, lacks, settling_debts.owing(channel))
