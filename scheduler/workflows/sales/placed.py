"""Ordered against placed: how much of a week each request has been given."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Count, F, Sum
from django.utils import timezone

from scheduler.clock import dates_from
from scheduler.models import Channel, Schedule, Slot, Status
from scheduler.workflows.sales.orders import Order, orders_in
from scheduler.workflows.station.day_inputs import Asked, asked_of


@dataclass(frozen=True)
class Placed:
    order: Order
    spots: int
    seconds: int
    drafted: int
    """How many of the spots are in drafts."""
    days_left: int
    """Of the days that it asks for, how many are neither planned nor over."""

    @property
    def lacking(self) -> int:
        return max(0, (self.order.number or 0) - self.spots)

    @property
    def is_short(self) -> bool:
        """Whether it lacks spots that no unplanned day can give."""
        return self.lacking > 0 and not self.days_left


def versions(channel: Channel, dates: Sequence[date]) -> tuple[dict[date, Schedule], dict[date, Schedule]]:
    """Each day's approved version, and its newest draft unless that was still waiting as the day ended."""
    approved, drafts, now = {}, dict[date, Schedule](), timezone.now()
    for schedule in (
        channel.schedules.for_lists().having([Status.APPROVED, Status.DRAFT]).filter(date__in=dates)
    ):
        if schedule.status == Status.APPROVED:
            approved[schedule.date] = schedule
        elif not schedule.created_at < schedule.day.end <= now:
            drafts.setdefault(schedule.date, schedule)
    return approved, drafts


def placed_in_week(
    channel: Channel,
    monday: date,
    with_drafts: bool,
    asked: Sequence[Asked] | None = None,
    instead: Schedule | None = None,
) -> list[Placed]:
    """`instead` is a version to count for its day, whatever its status."""
    dates = dates_from(monday, 7)
    approved, drafts = versions(channel, dates)
    orders = orders_in(channel, monday, asked_of(channel, dates) if asked is None else asked)
    schedules = approved | (drafts if with_drafts else {}) | ({instead.date: instead} if instead else {})
    return placed_by(schedules, orders, channel.clock.today())


def placed_by(schedules: Mapping[date, Schedule], orders: Sequence[Order], today: date) -> list[Placed]:
    """What these versions of a week's days give to each order."""
    given = _given(schedules.values(), orders)
    found = []
    for order in orders:
        days = given[order.request.advertiser_id, order.request.campaign]
        own = [(on, *days[on]) for on in order.counts_on if on in days]
        found.append(
            Placed(
                order,
                spots=sum(spots for _, spots, _ in own),
                seconds=sum(seconds for _, _, seconds in own),
                drafted=sum(spots for on, spots, _ in own if schedules[on].status == Status.DRAFT),
                days_left=sum(on >= today and on not in schedules for on in order.days),
            )
        )
    return found


def _given(
    schedules: Iterable[Schedule], orders: Sequence[Order]
) -> dict[tuple[int, str], dict[date, tuple[int, int]]]:
    """The spots and seconds of each advertiser's campaign, by day."""
    dates = {schedule.pk: schedule.date for schedule in schedules}
    slots = Slot.objects.filter(schedule__in=dates).order_by()
    if len(advertisers := {order.request.advertiser_id for order in orders}) < 2:
        slots = slots.filter(advertiser__in=advertisers)
    totals = slots.values_list("schedule", "advertiser", "campaign").annotate(
        Count("pk"), seconds=Sum(F("end") - F("start"))
    )
    given: dict[tuple[int, str], dict[date, tuple[int, int]]] = defaultdict(dict)
    for schedule_id, advertiser_id, campaign, spots, seconds in totals:
        given[advertiser_id, campaign][dates[schedule_id]] = spots, seconds
    return given
