"""A station lives through eleven weeks of chance events, beside a simple ledger of the test's own."""

import csv
import io
import re
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import cycle
from math import ceil
from random import Random

import pytest
from django.urls import reverse
from django.utils import timezone

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.errors import Refused
from scheduler.models import Advertiser, Block, Outcome, Request, Settlement, Slot, Status
from scheduler.models.terms import NUMBERS
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.changing import blocks
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.review import approval
from scheduler.workflows.sales import requests
from tests.scheduler.builders import ask, plan_days
from tests.scheduler.ledger.desk import FATES
from tests.scheduler.pages import soup

START = date(2027, 9, 13)  # the clocks go back on 31 October
DAYS = dates_from(START, 77)
EVERYTHING = START, START + timedelta(days=160)
FAILED = ("missed", "cut short")


def total(spots, first, last):
    return sum(count for on, count in spots.items() if first <= on <= last)


def period_of(request, on):
    """The first and last of the days whose spots can stand in for this one's."""
    if request.spots_per_week:
        return monday_of(on), monday_of(on) + timedelta(days=6)
    return (on, on) if request.spots_per_day else EVERYTHING


class Station:
    """Every number is a multiple of its days, so that what a day orders is plain."""

    def __init__(self, desk, seed):
        self.desk, self.channel, self.random, self.seen = desk, desk.channel, Random(seed), Counter()
        self.ordered = defaultdict(dict)  # by request and day
        self.kinds = cycle(NUMBERS.values())
        self.settled = {}  # how many spots each note settled
        self.advertisers = [Advertiser.objects.create(name=name) for name in ("Bakery", "Cinema")]

    @property
    def today(self):
        return self.channel.clock.today()

    def slots(self, **chosen):
        slots = Slot.objects.filter(schedule__status=Status.APPROVED, **chosen)
        return list(slots.select_related("schedule", "play").order_by("schedule__date", "start"))

    def has_begun(self, slot):
        return slot.schedule.day.instant(slot.start) <= timezone.now()

    def running(self):
        found = Request.objects.active().filter(last_day__gt=self.today).order_by("pk")
        return self.random.choice(list(found) or [None])

    def write_down(self, request, since, a_day):
        """What has aired stays ordered, and so does all of every earlier day."""
        own = self.ordered[request.pk]
        aired = sum(
            map(self.has_begun, self.slots(request=request, schedule__date=self.today, makes_good=None))
        )
        kept = min(own.get(self.today, 0), aired)
        first, last = period_of(request, self.today)
        least = sum(
            map(self.has_begun, self.slots(request=request, schedule__date__gte=first, makes_good=None))
        )
        least = min(total(own, first, last), least)
        for on in dates_from(since, (request.last_day - since).days + 1):
            own[on] = max(a_day, kept if on == self.today else 0) if on >= request.first_day else 0
        if (lost := least - total(own, first, last)) > 0:
            own[self.today] += lost

    def order(self):
        first, a_day = self.today + timedelta(days=self.random.randrange(3)), self.random.choice([1, 2, 3])
        terms = {"first": first, "last": first + timedelta(days=self.random.randrange(9, 30))}
        name, kind = self.random.choice(self.advertisers).name, next(self.kinds)
        days = {"spots_per_day": 1, "spots_per_week": 7, "spots_in_all": (terms["last"] - first).days + 1}
        terms |= {kind: a_day * days[kind], "promised": True, "whole_spots": True, "max_per_break": 1}
        self.write_down(ask(self.channel, name, as_line=True, **terms), first, a_day)
        self.seen[kind] += 1
        return True

    def change(self):
        if request := self.running():
            since = min(request.last_day, self.today + timedelta(days=self.random.choice([0, 0, 1, 4])))
            own = self.ordered[request.pk]
            a_day = self.random.choice([n for n in (1, 2, 3) if n != own[request.last_day]])
            number = 7 * a_day if request.spots_per_week else a_day
            if request.spots_in_all:  # what has aired today would make the rest uneven
                since = max(since, self.today + ONE_DAY, request.first_day)
                number = total(own, START, since - ONE_DAY) + a_day * ((request.last_day - since).days + 1)
            self.desk.change(request, since=since, **{NUMBERS[request.period]: number})
            self.write_down(request, since, a_day)
        return request

    def withdraw(self):
        if request := self.running():
            requests.withdraw(request)
            self.write_down(request, self.today, 0)
        return request

    def renew(self):
        if self.today < DAYS[-30] and (request := self.running()):
            a_day, rest = divmod(
                request.number, (request.last_day - request.first_day).days + 1 if request.spots_in_all else 1
            )
            if rest:
                return False
            self.desk.client.post(reverse("renew", args=[request.pk]))
            for new in Request.objects.exclude(pk__in=self.ordered):
                self.write_down(new, new.first_day, a_day // 7 if new.spots_per_week else a_day)
                return True
        return False

    def plan(self):
        """To the end of the week. Days are forgotten whenever chance does not come here."""
        dates = dates_from(self.today, 7 - self.today.weekday())
        drafts = plan_days(self.channel, dates, effort="quick")
        assert approval.approve_all(drafts) == {}
        return True

    def block(self):
        on = self.today + timedelta(days=self.random.randrange(3))
        with suppress(Refused):
            blocks.add(
                Block.between(self.channel, datetime.combine(on, time(9)), datetime.combine(on, time(19)))
            )
            return True

    def mark(self, wanted, outcome):
        past = [slot for slot in self.slots() if self.has_begun(slot) and slot.outcome in wanted][-25:]
        for slot in self.random.sample(past, min(2, len(past))):
            mark(self.channel, slot.schedule.date, [slot.start], outcome, self.desk.client.user)
        return past

    def miss(self):
        return self.mark(["unconfirmed", "aired"], self.random.choice([Outcome.MISSED, Outcome.CUT_SHORT]))

    def correct(self):
        return self.mark(FAILED, Outcome.AIRED)

    def settle(self):
        for account in settling_debts.owing(self.channel)[:1]:
            name, own = self.random.choice(list(settling_debts.owed_for(account.request).items()))
            before, note = self.desk.owed(), f"Credit {self.seen.total()}."
            settling_debts.settle(account.request, [name], note, None)
            self.settled[note] = len(own)
            assert self.desk.owed() == before - len(own)
            return True
        return False

    def undo_a_settlement(self):
        for settlement in Settlement.objects.order_by("pk")[:1]:
            del self.settled[settlement.note]
            settling_debts.undo(settlement.pk)
            return True
        return False

    def live(self, days=DAYS, also=()):
        steps = [self.order, self.change, self.withdraw, self.renew, self.block, self.undo_a_settlement]
        steps += [self.plan] * 3 + [self.miss] * 2 + [self.correct, self.settle, *also]
        waiting = []
        for on in days:
            self.desk.go_to(on, self.random.choice(["06:30", "12:00", "20:00"]))
            waiting = waiting or self.random.sample(steps, len(steps))
            step = waiting.pop() if self.running() and on > DAYS[2] else self.order
            self.seen[step.__name__] += bool(step())
            self.check()

    def check(self):
        owed = 0
        for advertiser in self.advertisers:
            answer = self.desk.statement(advertiser, *EVERYTHING)
            promises = [promise for own in answer["totals"] for promise in own["promises"]]
            self.check_promises(advertiser, promises)
            owed += sum(promise["owed"] for promise in promises)
        assert self.desk.owed() == owed
        first = self.random.choice([on for on in DAYS if on <= self.today])
        self.check_period(
            self.random.choice(self.advertisers), first, first + timedelta(self.random.randrange(20))
        )

    def check_promises(self, advertiser, promises):
        own = [request for request in advertiser.requests.all() if any(self.ordered[request.pk].values())]
        assert sorted(promise["request"] for promise in promises) == sorted(request.pk for request in own)
        for promise in promises:
            expected = self.fates_of(Request.objects.get(pk=promise["request"]))
            not_given = promise["made_good"] + promise["settled"] + promise["owed"]
            found = Counter({name: promise[name] for name in FATES[:3]} | {"not given": not_given})
            assert found == expected
            assert promise["ordered"] == found.total() == sum(self.ordered[promise["request"]].values())
            self.seen["made good"] += promise["made_good"]
        notes = [note for promise in promises for note in promise["notes"]]
        for note in notes:
            if "Settled" in note["text"]:
                assert note["spots"] <= self.settled[note["text"].partition("Settled: ")[2]]
        spare = [s for s in self.slots(advertiser=advertiser) if s.makes_good_id and s.outcome not in FAILED]
        assert sum(promise["made_good"] for promise in promises) <= len(spare)

    def fates_of(self, request):
        fates, own, slots = Counter(), self.ordered[request.pk], self.slots(request=request)
        has_run_out = request.withdrawn_at or request.last_day < self.today
        for first, last in {period_of(request, on) for on in own}:
            number = total(own, first, last)
            given = [s for s in slots if first <= s.schedule.date <= last and not s.makes_good_id][:number]
            for slot in given:
                name = "not given" if slot.outcome in FAILED else slot.outcome
                fates[name if self.has_begun(slot) else "to_come"] += 1
            fates["not given" if has_run_out or last < self.today else "to_come"] += number - len(given)
        for monday in set(map(monday_of, own)) if not request.withdrawn_at else ():
            week = dates_from(monday, 7)
            if request.last_day > week[-1]:
                most = ceil(3 * sum(on in own for on in week) / 2)
                assert sum(bool(s.makes_good_id) for s in slots if s.schedule.date in week) <= most
        return fates

    def check_period(self, advertiser, first, last):
        """What was ordered in any days is as the test wrote it down, on the page, in CSV and in the API."""
        answer = self.desk.statement(advertiser, first, last)
        ordered = sum(total(self.ordered[each.pk], first, last) for each in advertiser.requests.all())
        promises = [promise for own in answer["totals"] for promise in own["promises"]]
        assert sum(own["ordered"] or 0 for own in answer["totals"]) == ordered
        assert sum(promise[name] for promise in promises for name in FATES) == ordered

        address, period = reverse("statement", args=[advertiser.pk]), {"first": first, "last": last}
        page = soup(self.desk.client.get(address, period))
        names = ("ordered", "planned", "aired", "cut_short", "missed", "unconfirmed", "owed")
        slots, to_come = self.slots(advertiser=advertiser, schedule__date__range=(first, last)), 0
        for figures, own in zip(page.select(".figures"), answer["totals"], strict=True):
            shown = {each.dt.text: each.dd.text for each in figures.select("div")}
            to_come += (later := int(shown.pop("To come", 0)))
            past = own | {"unconfirmed": own["unconfirmed"] - later}  # the API counts the two as one
            assert list(shown.values()) == [str(past[name]).replace("None", "A fair share") for name in names]
        assert to_come == sum(not self.has_begun(slot) for slot in slots)
        sums = [re.findall(r"\d+", each.get_text().rpartition(":")[2]) for each in page.select(".promise p")]
        assert sums == [[str(promise[name]) for name in FATES] for promise in promises]

        text = self.desk.client.get(address, period | {"format": "csv"}).getvalue().decode("utf-8-sig")
        rows = [(row["planned"], row["outcome"]) for row in csv.DictReader(io.StringIO(text))]
        assert rows == [(spot["planned"], spot["outcome"]) for spot in answer["spots"]["items"]]
        assert len(rows) == len(slots)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1])
def test_every_count_agrees_after_every_step(desk, seed):
    station = Station(desk, seed)
    station.live()
    happened = {name for name, count in station.seen.items() if count}
    assert happened >= {"order", "change", "withdraw", "renew", "plan", "block", "miss", "correct", "settle"}
    assert happened >= {"made good", *NUMBERS.values()}
