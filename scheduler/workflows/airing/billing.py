"""What airtime comes to. Invoices, tax and payments stay with the accounting system."""

from calendar import monthrange
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Debt, EarlierPrice, OrderedDay, Request, Slot, Station
from scheduler.models.plays import FAILED
from scheduler.models.terms import CENT


def priced() -> QuerySet[Request]:
    """The requests that have a price, or have had one."""
    had_one = Exists(EarlierPrice.objects.filter(request=OuterRef("pk")))
    return Request.objects.filter(had_one | ~Q(price=None, price_per_month=None), waits=False)


def station_uses_prices() -> bool:
    return bool(Station.stored().currency) or priced().exists()


class _Prices:
    def __init__(self, request: Request) -> None:
        self.request, self._earlier = request, list(request.earlier_prices.all()) if request.pk else []

    def on(self, day: date) -> Request | EarlierPrice:
        return next((row for row in self._earlier if day <= row.until), self.request)


def for_spots(slots: Sequence[Slot], requests: Iterable[Request]) -> Iterator[tuple[Slot, Request, Decimal]]:
    """A spot is billed once it has begun, unless it failed. A make-good stands for the spot that was owed."""
    by_key = {request.pk: _Prices(request) for request in requests}
    if not by_key:
        return
    debts = Debt.objects.filter(pk__in=[slot.makes_good_id for slot in slots if slot.makes_good_id])
    owed_for = {pk: (request_id, on) for pk, request_id, on in debts.values_list("pk", "request", "date")}
    for slot in slots:
        request_id, on = owed_for.get(slot.makes_good_id or 0, (slot.request_id, slot.schedule.date))
        if request_id in by_key and (price := by_key[request_id].on(on).price) is not None:
            yield (
                slot,
                by_key[request_id].request,
                price if slot.has_begun and slot.outcome not in FAILED else Decimal(0),
            )


def for_months(request: Request, first: date, last: date) -> Decimal | None:
    """Each calendar month's price for the days that it covers, rounded. None if it has no such price then."""
    first, last = max(first, request.first_day), min(last, request.last_day)
    if request.withdrawn_at:
        clock = request.channel.clock
        last = min(last, clock.date_at(request.withdrawn_at) - ONE_DAY)
    prices = _Prices(request)
    days = Counter(
        (on.year, on.month, price)
        for on in dates_from(first, (last - first).days + 1)
        if (price := prices.on(on).price_per_month) is not None
    )
    parts = (price * count / monthrange(year, month)[1] for (year, month, price), count in days.items())
    return sum((part.quantize(CENT, ROUND_HALF_UP) for part in parts), Decimal(0)) if days else None


def for_all(request: Request, spots: int | None) -> Decimal | None:
    """What a request comes to if all of so many spots air. Those of past days keep the price of their day."""
    if not request.has_price or (request.price is not None and spots is None):
        return None
    prices = _Prices(request)
    past = OrderedDay.objects.filter(request=request.pk).values_list("date", "spots")
    amount = sum((prices.on(on).price or 0) * count for on, count in past)
    left = max(0, (spots or 0) - sum(count for _, count in past))
    return amount + (request.price or 0) * left + (for_months(request, date.min, date.max) or Decimal(0))
