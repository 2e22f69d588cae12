"""Orders that are about to end, and the requests that would carry them on."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db.models import Max, Q, QuerySet

from scheduler.clock import LATEST, ONE_DAY, end_of_month
from scheduler.errors import Refused
from scheduler.models import Order, Request, Window
from scheduler.workflows.sales import station_limits
from scheduler.workflows.station.day_inputs import Asked

WEEK = timedelta(days=7)
NOTICE, GRACE = 2 * WEEK, WEEK


def ending(today: date) -> QuerySet[Order]:
    """Those whose `last_day` is near or has just passed. A renewal counts even while it waits."""
    is_running = Q(lines__withdrawn_at=None, lines__off_from=None, lines__channel__archived=False)
    orders = Order.objects.annotate(last_day=Max("lines__last_day", filter=is_running)).select_related(
        "advertiser"
    )
    return orders.filter(last_day__range=(today - GRACE, today + NOTICE)).order_by("last_day", "pk")


def latest_lines(order: Order) -> list[Request]:
    """Those that end last, and the others that run beside them."""
    lines = order.lines.active().filter(off_from=None, channel__archived=False).order_by("last_day")
    last_of_each = {(line.channel_id, line.line): line for line in lines.select_related("channel")}
    chosen, since = [], date.min
    for line in sorted(last_of_each.values(), key=lambda line: line.last_day, reverse=True):
        if line.last_day >= since:
            chosen.append(line)
            since = min(each.first_day for each in chosen)
    return sorted(chosen, key=lambda line: line.line)


def renewals(lines: Sequence[Request]) -> list[Asked]:
    """Unsaved requests like these, and as long, from the first open day after the last of them."""
    if not lines:
        raise Refused("This order has no line that could be renewed.")
    began, ended = min(line.first_day for line in lines), max(line.paced_until for line in lines)
    opens = (line.channel.first_open_day() or line.channel.clock.today() + ONE_DAY for line in lines)
    first = max(*opens, *(line.last_day + ONE_DAY for line in lines))
    if first > LATEST:
        raise Refused("This request already runs to the last day that can be planned.")
    last = first + (ended - began)
    is_monthly = any(line.spots_in_all or line.price_per_month is not None for line in lines)
    if is_monthly and began.day == first.day == (ended + ONE_DAY).day == 1:
        last = end_of_month(first, 12 * (ended.year - began.year) + ended.month - began.month)
    return [_again(line, *_moved(line, (began, ended), (first, last))) for line in lines]


def _moved(line: Request, old: tuple[date, date], new: tuple[date, date]) -> tuple[date, date]:
    """A line within its order's dates moves by whole weeks, so that it keeps its weekdays."""
    shift = WEEK * ((new[0] - old[0]) // WEEK)
    shift += WEEK if line.first_day + shift < new[0] else timedelta()
    first, last = line.first_day + shift, line.paced_until + shift
    if (line.first_day, line.paced_until) == old or last - first >= WEEK - ONE_DAY:
        first = new[0] if line.first_day == old[0] else first
        last = new[1] if line.paced_until == old[1] else last
    return min(first, LATEST), min(max(first, last), LATEST)


def _again(line: Request, first: date, last: date) -> Asked:
    limits = {name: getattr(line, name) for name in station_limits.FIELDS}
    again = Request(**line.whose, channel=line.channel, **line.terms, **limits)
    again.first_day, again.last_day, again.station_until = first, last, line.station_until and last
    return again, Window.from_values(window.values for window in line.windows.all())
