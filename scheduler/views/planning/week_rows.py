"""The rows of a channel's week: when each advertiser airs, and how its order stands."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from allocation.intervals import Interval
from scheduler.clock import monday_of
from scheduler.models import Advertiser, Channel, Party, Schedule, Slot, Status
from scheduler.models.people import LINE_KEY, LineKey
from scheduler.views.planning.week_days import BoardDay
from scheduler.workflows.ledger.ordered_vs_placed import versions_between
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.weeks import week_of


@dataclass(frozen=True)
class Cell:
    """One row's slots on one day."""

    day: BoardDay
    version: Schedule | None
    slots: list[Interval]
    is_asked_for: bool

    @property
    def is_draft(self) -> bool:
        return self.version is not None and self.version.status == Status.DRAFT

    @property
    def marks(self) -> str:
        """An SVG path with a rectangle for each slot, in seconds of the day."""
        return "".join(f"M{start} 0H{end}V1H{start}z" for start, end in self.slots)


@dataclass(frozen=True)
class WeekCount:
    """One row's slots from a Monday to its Sunday, which is how orders are counted."""

    title: str
    slots: int
    orders: list[Tally]  # none if it asks for no number, and two if it is renewed during the week


@dataclass(frozen=True)
class Row:
    party: Party
    cells: list[Cell]
    weeks: list[WeekCount]

    @property
    def is_promised(self) -> bool:
        return any(order.request.promised for week in self.weeks for order in week.orders)

    @property
    def is_short(self) -> bool:
        return any(order.is_short for week in self.weeks for order in week.orders)


def week_titles(channel: Channel, days: Sequence[BoardDay]) -> dict[date, str]:
    """By the Monday of each week that these days touch."""
    this = monday_of(channel.clock.today())
    named = {this: "This week", this + timedelta(days=7): "Next week"}
    mondays = sorted({monday_of(day.date) for day in days})
    return {monday: named.get(monday, f"Week from Mon {monday.day}") for monday in mondays}


def week_rows(channel: Channel, days: Sequence[BoardDay]) -> list[Row]:
    """A row for each line that asks for these days, airs on them, or orders a number in their weeks.

    As in the ledger, a day counts as its newest draft has it, or else as it is approved.
    Orders that are short come first.
    """
    titles = week_titles(channel, days)
    mondays = list(titles)
    approved, drafts = versions_between(channel, mondays[0], mondays[-1] + timedelta(days=6))
    versions = approved | drafts
    slots, orders = _slots(versions), _orders(channel, mondays)
    asking = {day.date: {asked.request.line_key for asked in day.inputs.requests} for day in days}
    airing = {line for line, own in slots.items() if any(day.date in own for day in days)}
    lines = airing.union(orders, *asking.values())
    advertisers = Advertiser.objects.in_bulk({advertiser_id for advertiser_id, _, _ in lines})

    rows = []
    for line in lines:
        advertiser_id, campaign, number = line
        advertiser, own = advertisers[advertiser_id], slots[line]
        cells = [Cell(day, versions.get(day.date), own[day.date], line in asking[day.date]) for day in days]
        weeks = [
            WeekCount(
                title=titles[monday],
                slots=sum(len(spans) for on, spans in own.items() if monday_of(on) == monday),
                orders=[order for order in orders[line] if order.monday == monday],
            )
            for monday in mondays
        ]
        rows.append(Row(Party(advertiser, campaign, advertiser.name, number), cells, weeks))
    return sorted(rows, key=lambda row: (not row.is_short, str(row.party).casefold()))


def _slots(versions: dict[date, Schedule]) -> dict[LineKey, dict[date, list[Interval]]]:
    dates = {version.pk: on for on, version in versions.items()}
    found: dict[LineKey, dict[date, list[Interval]]] = defaultdict(lambda: defaultdict(list))
    rows = Slot.objects.filter(schedule__in=dates).values_list("schedule", "start", "end", *LINE_KEY)
    for version, start, end, advertiser_id, campaign, line in rows:
        found[advertiser_id, campaign, line][dates[version]].append((start, end))
    return found


def _orders(channel: Channel, mondays: Sequence[date]) -> dict[LineKey, list[Tally]]:
    found: dict[LineKey, list[Tally]] = defaultdict(list)
    if channel.requests.active().numbered().exists():
        for monday in mondays:
            for tally in week_of(channel, monday, with_drafts=True):
                if tally.number:
                    found[tally.request.line_key].append(tally)
    return found
