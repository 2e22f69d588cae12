"""A change of price leaves earlier days at the price that they had."""

from datetime import date
from decimal import Decimal

from scheduler.clock import ONE_DAY
from scheduler.models import EarlierPrice, Request

Prices = tuple[Decimal | None, Decimal | None]


def keep_earlier(request: Request, before: Prices, today: date, since: date | None = None) -> None:
    """A request's first price is for all of its days. A `since` in the past corrects those from then on."""
    rows, eve = list(request.earlier_prices.all()), (since or today) - ONE_DAY
    waiting, is_the_same = [row for row in rows if row.until >= today], before == request.prices
    if (is_the_same and not waiting) or (before == (None, None) and not rows and not since):
        return
    covering = [row for row in rows if row.until >= eve] or (waiting[-1:] if is_the_same else [])
    kept = (
        covering[0] if covering else EarlierPrice(request=request, price=before[0], price_per_month=before[1])
    )
    request.earlier_prices.filter(pk__in=[row.pk for row in covering]).delete()
    if eve >= request.first_day:
        kept.pk, kept.until = None, eve
        kept.save()


def leave_gap(stored: Request, last_day: date, today: date) -> None:
    """If a request that has ended is extended, its monthly price is not due for the days in between."""
    if stored.price_per_month is None or not stored.last_day < min(last_day, today - ONE_DAY):
        return
    later = stored.earlier_prices.filter(until__gte=stored.last_day)
    then = later.first() or stored
    later.delete()
    stored.earlier_prices.create(
        until=stored.last_day, price=then.price, price_per_month=then.price_per_month
    )
    stored.earlier_prices.create(until=today - ONE_DAY)
