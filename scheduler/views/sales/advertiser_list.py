"""The operator's list of advertisers: who is on air, with how many spots, until when, and what is owed."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import Enum
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from scheduler.clock import monday_of
from scheduler.formats.spelling import name_key
from scheduler.models import Advertisement, Advertiser, Channel, Slot, Status
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.workflows.ledger.make_goods import open_debts
from scheduler.workflows.ledger.posting import close


class State(Enum):
    """Of those that are true of an advertiser, the first is shown. Being archived overrides them all."""

    ON_AIR = "On air"
    BOOKED = "Booked"
    WAITING = "Not accepted"
    ENDED = "Ended"
    NO_ORDER = "No order"
    ARCHIVED = "Archived"


class Run(NamedTuple):
    """Days on which an advertiser is on air, was, or will be."""

    state: State
    first: date
    last: date


@dataclass(frozen=True)
class Row:
    advertiser: Advertiser
    runs: list[Run]
    spots: int  # approved, from Monday to Sunday
    owed: int

    @property
    def state(self) -> State:
        if self.advertiser.archived:
            return State.ARCHIVED
        states = {run.state for run in self.runs}
        return next((state for state in State if state in states), State.NO_ORDER)

    @property
    def starts(self) -> date | None:
        """Only for one that is booked and not yet on air."""
        if self.state != State.BOOKED:
            return None
        return min(run.first for run in self.runs if run.state == State.BOOKED)

    @property
    def ends(self) -> date | None:
        return max((run.last for run in self.runs if run.state != State.WAITING), default=None)

    @property
    def has_ended(self) -> bool:
        return not any(run.state in (State.ON_AIR, State.BOOKED) for run in self.runs)


class Column(NamedTuple):
    title: str
    key: Callable[[Row], tuple[object, ...]]
    direction: str = "ascending"


COLUMNS = {
    "name": Column("Name", lambda row: (name_key(row.advertiser.name),)),
    "status": Column("Status", lambda row: (list(State).index(row.state),)),
    "spots": Column("Spots this week", lambda row: (-row.spots,), "descending"),
    "ends": Column("Ends", lambda row: (row.has_ended, row.ends or date.max)),
    "owed": Column("Spots owed", lambda row: (-row.owed,), "descending"),
}


@operators_only
def show(request: SignedIn) -> HttpResponse:
    query, sort = request.GET.get("q", "").strip(), request.GET.get("sort", "")
    if sort not in COLUMNS:
        sort = "status"
    rows = _rows()
    context = {
        "rows": sorted((row for row in rows if _matches(row.advertiser, query)), key=COLUMNS[sort].key),
        "on_air": sum(row.state == State.ON_AIR for row in rows),
        "in_all": len(rows),
        "columns": COLUMNS,
        "sort": sort,
        "query": query,
        "waiting": Advertisement.objects.waiting().count(),
    }
    return render(request, "sales/advertisers/index.html", context)


def _matches(advertiser: Advertiser, query: str) -> bool:
    """Matched here because SQLite ignores case in ASCII letters only."""
    text = name_key(f"{advertiser.name} {advertiser.category}")
    return all(word in text for word in name_key(query).split())


def _rows() -> list[Row]:
    """Each channel is read by its own clock, which decides when its day and its week turn."""
    runs: dict[int, list[Run]] = defaultdict(list)
    spots, owed = Counter[int](), Counter[int]()
    for channel in Channel.objects.all():
        for advertiser_id, run in (*_requested_runs(channel), *_runs_left_behind(channel)):
            runs[advertiser_id].append(run)
        monday = monday_of(channel.clock.today())
        week = _approved_slots(channel).filter(schedule__date__range=(monday, monday + timedelta(days=6)))
        spots.update(dict(week.values_list("advertiser").annotate(Count("pk"))))
        close(channel)
        owed.update(open_debts(channel).values_list("request__advertiser", flat=True))
    return [Row(each, runs[each.pk], spots[each.pk], owed[each.pk]) for each in Advertiser.objects.all()]


def _approved_slots(channel: Channel) -> QuerySet[Slot]:
    return Slot.objects.filter(schedule__channel=channel, schedule__status=Status.APPROVED).order_by()


def _requested_runs(channel: Channel) -> Iterator[tuple[int, Run]]:
    today = channel.clock.today()
    columns = ("advertiser", "first_day", "last_day", "waits", "withdrawn_at")
    for advertiser_id, first, last, waits, withdrawn_at in channel.requests.values_list(*columns):
        if waits:
            if not withdrawn_at and last >= today:
                yield advertiser_id, Run(State.WAITING, first, last)
        elif withdrawn_at or channel.archived:
            stopped = channel.clock.date_at(withdrawn_at) if withdrawn_at else today
            if first <= stopped:
                yield advertiser_id, Run(State.ENDED, first, min(last, stopped))
        elif last < today:
            yield advertiser_id, Run(State.ENDED, first, last)
        else:
            yield advertiser_id, Run(State.ON_AIR if first <= today else State.BOOKED, first, last)


def _runs_left_behind(channel: Channel) -> Iterator[tuple[int, Run]]:
    """Withdrawing a request leaves its approved slots on air."""
    today = channel.clock.today()
    later_today = Q(schedule__date=today, start__gt=channel.clock.day(today).seconds_gone())
    left = _approved_slots(channel).filter(later_today | Q(schedule__date__gt=today))
    whose = left.filter(request__withdrawn_at__isnull=False).values_list("advertiser")
    for advertiser_id, first, last in whose.annotate(Min("schedule__date"), Max("schedule__date")):
        yield advertiser_id, Run(State.ON_AIR if first == today else State.BOOKED, first, last)
