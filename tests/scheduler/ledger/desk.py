"""A traffic desk in tests: it changes requests, puts days on air, marks them and reads statements."""

from datetime import timedelta

from django.utils import timezone

from scheduler.clock import dates_from
from scheduler.models import Outcome, Request, Slot, Status
from scheduler.workflows.airing.marking import mark
from scheduler.workflows.ledger import settling_debts
from scheduler.workflows.planning import promising
from scheduler.workflows.review import approval
from tests.scheduler.api.calls import Program
from tests.scheduler.builders import MONDAY, block, plan_days, window

FATES = ("aired", "unconfirmed", "to_come", "made_good", "settled", "owed")


def day(number):
    """Day 0 is the usual Monday."""
    return MONDAY + timedelta(days=number)


class Desk:
    def __init__(self, channel, client, set_now):
        self.channel, self.client, self.program, self._set_now = channel, client, Program(), set_now

    def go_to(self, on, clock="06:30"):
        self._set_now(f"{day(on) if isinstance(on, int) else on}T{clock}Z")

    def air(self, first, count):
        drafts = self.draft(first, count)
        assert approval.approve_all(drafts) == {}
        return sum(draft.slots.count() for draft in drafts)

    def change(self, request, *windows, since=None, anyway=True, **terms):
        request = Request.objects.get(pk=request.pk)
        for name, value in terms.items():
            setattr(request, name, value)
        chosen = list(map(window, windows)) or list(request.windows.all())
        promising.save_as_station(request, chosen, anyway, since)

    def slots(self, on):
        return Slot.objects.filter(schedule__status=Status.APPROVED, schedule__date=on)

    def mark(self, number, outcome=Outcome.MISSED, which=slice(None)):
        """Later that day, unless it has passed."""
        if timezone.now().date() <= day(number):
            self.go_to(number, "20:00")
        starts = [slot.start for slot in self.slots(day(number))][which]
        mark(self.channel, day(number), starts, outcome, self.client.user)

    def block(self, *numbers):
        for number in numbers:
            block(self.channel, day(number))

    def draft(self, first, count):
        return plan_days(self.channel, dates_from(day(first), count), effort="quick")

    def owed(self):
        return sum(account.owed for account in settling_debts.owing(self.channel))

    def statement(self, advertiser, first, last):
        path = f"advertisers/{advertiser.pk}/statement"
        return self.program.read("get", path, first=first, last=last, limit=1000)

    def figures(self, request, first=0, last=6):
        """What was ordered, and the fates that any spot had. They are checked to add up."""
        totals = self.statement(request.advertiser, day(first), day(last))["totals"]
        promises = [promise for own in totals for promise in own["promises"]]
        fates = {name: sum(promise[name] for promise in promises) for name in FATES}
        assert sum(fates.values()) == sum(promise["ordered"] for promise in promises)
        assert fates["owed"] == sum(own["owed"] for own in totals)
        ordered = sum(own["ordered"] or 0 for own in totals)
        return {"ordered": ordered} | {name: count for name, count in fates.items() if count}
