"""The ledger's numbers as the engine's orders."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import cycle, islice

from allocation import Advertiser
from allocation.week import Booking, Day, Order, RoughPlan
from scheduler.models import Party, Period
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.week_parts import Part

Days = Mapping[date, Day]
Heard = Mapping[str, Mapping[int, int]]


class Plan(RoughPlan):
    """A rough plan of the entries that `takes_part` chooses, which knows each order's request."""

    def __init__(
        self, days: Days, orders: Mapping[Order, Part], takes_part: Callable[[Advertiser], bool]
    ) -> None:
        chosen = {
            on: replace(day, advertisers=list(filter(takes_part, day.advertisers)))
            for on, day in days.items()
        }
        super().__init__({on.toordinal(): day for on, day in chosen.items()}, list(orders))
        self.parts: list[tuple[Part, Booking]] = [
            (part, self.bookings[order]) for order, part in orders.items()
        ]


def name_of(party: Party) -> str:
    return f"{party.campaign}\n{party.name}" + (f"\n{party.line}" if party.line > 1 else "")


def numbered_parts(tally: Tally) -> list[Part]:
    parts = [part for part in tally.parts if part.request.number]
    return [part for part in parts if part.days] or parts


def orders_of(
    tally: Tally, days: Days, heard: Heard, firm: int | None = None
) -> Iterator[tuple[Part, Order]]:
    """Where the terms change in the week, the later ones make up for whatever the earlier ones got.

    The engine counts all of a line's slots on a part's days, so each number allows for inherited ones.
    """
    parts, counted = numbered_parts(tally), tally.counted(tally.slots)
    daily = [part for part in parts if part.request.period == Period.DAY]
    longer = [part for part in parts if part not in daily]
    pools = tally.pools(counted)
    make_goods, by_day = tally.make_goods, {}
    for pool in pools:
        if pool.day:
            held = min(make_goods, tally.spare_in(pool))
            by_day[pool.day] = pool.ordered, held
            make_goods -= held
    for part in daily:
        yield from _daily(tally, part, days, by_day, make_goods if part is parts[-1] else 0)
    if not longer:
        return
    if parts[-1] in daily:
        make_goods = 0
    due = sum(len(pool.slots) if pool.day else tally.due_in(pool) for pool in pools)
    if tally.progress:
        number, make_goods = _of_a_run(tally, tally.progress.room, days, due, firm)
    else:
        number = due + make_goods
    yield from _longer(tally, longer, number, make_goods, heard)


def _longer(
    tally: Tally, longer: Sequence[Part], left: int, make_goods: int, heard: Heard
) -> Iterator[tuple[Part, Order]]:
    """An order for each part with a number a week or in all. `left` is the number of the whole week."""
    name, counted = name_of(tally.request.party), tally.counted(tally.slots)
    left -= len(counted) - sum(slot.date in part.counts_on for part in longer for slot in counted)
    for part in longer:
        if part is longer[-1]:
            number = max(0, left)
        elif all(on < tally.today or on in tally.planned_days for on in part.days):
            number = sum(slot.date in part.counts_on for slot in counted)
        else:
            number = sum(day.spots for day in tally.ordered_days if day.date in part.counts_on)
        left -= number
        order = Order(
            name,
            number + sum(slot.date in part.counts_on for slot in tally.inherited),
            days=[on.toordinal() for on in part.days],
            promised=part.request.promised,
            reaches={on.toordinal() for on in part.counts_on.difference(part.days)},
            heard=heard.get(name, {}),
            make_goods=min(number, make_goods) if part is longer[-1] else 0,
        )
        yield part, order


def _daily(
    tally: Tally, part: Part, days: Days, daily: Mapping[date, tuple[int, int]], make_goods: int
) -> Iterator[tuple[Part, Order]]:
    """An order for each open day. `daily` has what each orders, and the make-goods that it already holds."""
    open_days = sorted(on for on in part.counts_on if days[on].open_from is not None)
    takers = sorted(
        (on for on in open_days if on in part.days), key=lambda on: (on <= tally.today, days[on].is_unchanged)
    )
    dealt = list(islice(cycle(takers), make_goods))
    for on in open_days:
        ordered, extra = daily.get(on, (0, 0))
        extra += dealt.count(on)
        number = ordered + extra + sum(slot.date == on for slot in tally.inherited)
        name, promised = name_of(part.request.party), part.request.promised
        yield part, Order(name, number, [on.toordinal()], promised, make_goods=extra)


def _of_a_run(tally: Tally, room: int, days: Days, due: int, firm: int | None) -> tuple[int, int]:
    """The week's number, and how many of those give way to other promises.

    What the week already holds stays as long as the total allows, so that planning again moves nothing.
    """
    name = name_of(tally.request.party)
    kept = [
        spot for day in days.values() for spot in (*day.fixed, *(day.previous if day.is_unchanged else ()))
    ]
    held = sum(spot.name == name for spot in kept) - len(tally.inherited)
    firm = due if firm is None else firm
    number = min(room + tally.make_goods, max(held, max(due, firm) + tally.make_goods))
    return number, max(0, number - firm)
