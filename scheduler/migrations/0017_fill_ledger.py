"""Give requests their orders and slots their requests, and book the days that have passed.

Only the misses that were owed become debts. The rules for counting are restated here as they stood, so that
later changes to the application cannot alter what this does.
"""

from collections import defaultdict
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import partial
from itertools import islice
from math import floor
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations
from django.db.models import OuterRef, Subquery
from django.utils import timezone

DAY = timedelta(days=1)
FAILED = ("missed", "cut short")
REACH = timedelta(days=1100)  # weeks before this are booked only if they were planned

Rows = dict[Any, Any]


def fill(apps: Any, _editor: Any) -> None:
    add_orders(apps)
    for channel in apps.get_model("scheduler", "Channel").objects.exclude(requests=None):
        today = broadcast_day(channel, timezone.now())
        channel.booked_until = today
        channel.save(update_fields=["booked_until"])
        channel.requests.update(entered_on=today)
        by_order = defaultdict(list)
        for request in channel.requests.order_by("first_day", "pk").prefetch_related("windows"):
            by_order[request.advertiser_id, request.campaign].append(request)
        point_at_requests(apps, channel, by_order)
        history = History(apps, channel, today)
        for requests in by_order.values():
            history.book(requests)


def add_orders(apps: Any) -> None:
    requests, Order = apps.get_model("scheduler", "Request").objects, apps.get_model("scheduler", "Order")
    keys = requests.order_by("advertiser", "campaign").values_list("advertiser", "campaign").distinct()
    Order.objects.bulk_create(Order(advertiser_id=pk, campaign=campaign) for pk, campaign in keys)
    own = Order.objects.filter(advertiser=OuterRef("advertiser"), campaign=OuterRef("campaign"))
    requests.update(order=Subquery(own.values("pk")))


def broadcast_day(channel: Any, instant: datetime) -> date:
    local = instant.astimezone(ZoneInfo(channel.time_zone))
    return local.date() - DAY if local.time() < channel.day_start else local.date()


def monday_of(on: date) -> date:
    return on - timedelta(days=on.weekday())


def point_at_requests(apps: Any, channel: Any, by_order: Rows) -> None:
    """Shares named only requests for a number of spots. The others get the nearest that was in force."""
    shares = apps.get_model("scheduler", "Share").objects
    unnamed = shares.filter(schedule__channel=channel, request=None)
    found = defaultdict(list)
    for pk, advertiser, campaign, on, made in unnamed.values_list(
        "pk", "advertiser", "campaign", "schedule__date", "schedule__created_at"
    ):
        ranks = [
            (
                max(timedelta(), request.first_day - on, on - (request.ordered_until or request.last_day)),
                bool(request.withdrawn_at and request.withdrawn_at < made),
                request.pk,
            )
            for request in by_order[advertiser, campaign]
        ]
        if ranks:
            found[min(ranks)[-1]].append(pk)
    for request, keys in found.items():
        remaining = iter(keys)
        while some := list(islice(remaining, 500)):
            shares.filter(pk__in=some).update(request=request)
    own = shares.filter(**{name: OuterRef(name) for name in ("schedule", "advertiser", "campaign")})
    slots = apps.get_model("scheduler", "Slot").objects.filter(schedule__in=channel.schedules.all())
    slots.update(request=Subquery(own.values("request")))
    plays = apps.get_model("scheduler", "Play").objects.filter(outcome__in=FAILED, promise__isnull=False)
    slots.filter(pk__in=plays.values("slot")).update(
        request=Subquery(plays.filter(slot=OuterRef("pk")).values("promise"))
    )


class History:
    def __init__(self, apps: Any, channel: Any, today: date) -> None:
        self.model = partial(apps.get_model, "scheduler")
        self.channel, self.today = channel, today
        self.weekly_programmes, self.dated_programmes = defaultdict[str, int](int), set()
        for title, days, starts_at in channel.programmes.values_list("title", "days", "starts_at"):
            if days:
                self.weekly_programmes[title.casefold()] |= days
            else:
                self.dated_programmes.add((title.casefold(), broadcast_day(channel, starts_at)))
        failures = self.model("Play").objects.filter(outcome__in=FAILED)
        self.with_failures = set(failures.values_list("promise", flat=True))
        self.shares: Rows = defaultdict(lambda: defaultdict(dict))  # by request, week and day
        approved = self.model("Share").objects.filter(schedule__channel=channel, schedule__status="approved")
        rows = approved.exclude(ordered=None).order_by("schedule")
        for pk, on, *terms in rows.values_list(
            "request", "schedule__date", "ordered", "min_length", "promised"
        ):
            self.shares[pk][monday_of(on)][on] = terms

    def book(self, requests: list[Any]) -> None:
        """The requests of one order, whose part weeks were rounded as a running sum."""
        running: Rows = defaultdict(lambda: Fraction(1, 2))
        for request in requests:
            planned = self.shares[request.pk]
            weeks = set(planned)
            if request.spots_per_week and not request.withdrawn_at:
                first = monday_of(max(request.first_day - DAY, self.today - REACH))
                last = min(request.last_day + DAY, self.today)
                weeks |= {first + timedelta(days=count) for count in range(0, (last - first).days + 1, 7)}
            rows, numbers = Rows(), Rows()
            for monday in sorted(weeks):
                numbers[monday], own = self.week(request, monday, planned.get(monday, {}), running)
                rows |= own
            self.add_debts(request, numbers, rows)
            self.model("OrderedDay").objects.bulk_create(rows.values())

    def week(self, request: Any, monday: date, planned: Rows, running: Rows) -> tuple[int, Rows]:
        """Returns the week's number, and a row for each of its days that has passed."""
        dates = [monday + count * DAY for count in range(7)]
        wanted = {on: at for on in dates if (at := self.date_wanted(request, on))}
        last, off = request.ordered_until or request.last_day, request.off_from or date.max
        days = [on for on, at in wanted.items() if request.first_day <= at <= last and on < off]
        key = request.pk if request.withdrawn_at else None, monday
        step = Fraction(request.spots_per_week or 0, len(wanted) or 1)
        spots = rounded(days, running[key], step)
        running[key] += step * len(days)
        number, length, promised = sum(spots.values()), request.min_length, request.promised
        if planned:  # what it was when its last day was approved
            number, length, promised = list(planned.values())[-1]
        was_ended_since = number == request.spots_per_week and request.last_day < dates[-1]
        if not days or (number != sum(spots.values()) and not was_ended_since):
            days = days or sorted(planned)
            spots = rounded(days, Fraction(1, 2), Fraction(number, len(days) or 1))
        ends = broadcast_day(self.channel, request.withdrawn_at) if request.withdrawn_at else self.today
        if request.withdrawn_at and spots.get(ends):
            spots[ends], ends = min(spots[ends], self.aired_before_withdrawal(request, ends)), ends + DAY
        rows = {}
        for on in dates:
            if on < ends and (on in days or on in planned or request.first_day <= on <= last):
                rows[on] = self.model("OrderedDay")(request=request, date=on, spots=spots.get(on, 0))
                rows[on].weekly = max(number, request.spots_per_week or 0)
                rows[on].length, rows[on].promised = planned[on][1:] if on in planned else (length, promised)
        return number, rows

    def aired_before_withdrawal(self, request: Any, on: date) -> int:
        began = datetime.combine(on, self.channel.day_start, ZoneInfo(self.channel.time_zone))
        slots = self.model("Slot").objects.filter(schedule__status="approved", schedule__date=on)
        gone = request.withdrawn_at.timestamp() - began.timestamp()
        return int(slots.filter(advertiser=request.advertiser_id, request=request, start__lte=gone).count())

    def date_wanted(self, request: Any, on: date) -> date | None:
        """Windows that lie wholly in the small hours belong to the broadcast day before their date."""
        turn = self.channel.day_start
        small_hours: Rows = {on: set(), on + DAY: set()}
        for window in request.windows.all():
            for at in small_hours:
                if not window.days >> at.weekday() & 1:
                    continue
                title = window.programme.casefold()
                if not title:
                    small_hours[at].add(window.start < window.end <= turn)
                elif at == on and (
                    self.weekly_programmes[title] >> on.weekday() & 1 or (title, on) in self.dated_programmes
                ):
                    return on
        if False in small_hours[on]:
            return on
        return on + DAY if small_hours[on + DAY] == {True} else None

    def add_debts(self, request: Any, numbers: Rows, rows: Rows) -> None:
        """Slots beyond a week's number made the earliest failures good, and what was written off the next."""
        Debt, slots = self.model("Debt"), self.model("Slot").objects
        own = slots.filter(advertiser=request.advertiser_id, request=request, schedule__status="approved")
        if request.pk not in self.with_failures:
            return
        waiting, places = list[Any](), defaultdict[date, int](int)
        for pk, on, start, end, outcome, promise in own.order_by("schedule__date", "start").values_list(
            "pk", "schedule__date", "start", "end", "play__outcome", "play__promise"
        ):
            monday = monday_of(on)
            places[monday] += 1
            if places[monday] > numbers.get(monday, places[monday]):
                if waiting:
                    slots.filter(pk=pk).update(makes_good=waiting[0] if outcome in FAILED else waiting.pop(0))
            elif outcome in FAILED and promise:
                waiting.append(Debt.objects.create(request=request, date=on, start=start, length=end - start))
                if request.withdrawn_at or min(request.last_day, monday + 6 * DAY) < self.today:
                    self.cover(request, on, places[monday], end - start, rows)
        if settled := [debt.pk for debt in waiting[: request.written_off]]:
            settlement = self.model("Settlement").objects.create(request=request)
            Debt.objects.filter(pk__in=settled).update(settlement=settlement)

    def cover(self, request: Any, on: date, place: int, length: int, rows: Rows) -> None:
        """A slot that failed after its request had ended was owed, so it has to count as ordered."""
        booked = sum(row.spots for day, row in rows.items() if monday_of(day) == monday_of(on))
        terms = {"spots": 0, "length": length, "weekly": place, "promised": True}
        rows.setdefault(on, self.model("OrderedDay")(request=request, date=on, **terms))
        rows[on].spots += max(0, place - booked)


def rounded(days: list[date], start: Fraction, step: Fraction) -> dict[date, int]:
    return {on: floor(start + step * (n + 1)) - floor(start + step * n) for n, on in enumerate(days)}


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0016_ledger_tables")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
