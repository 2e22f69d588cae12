"""Whatever has happened, Today's buttons lead to an empty list or to a real decision."""

from collections import Counter

import pytest

from scheduler.clock import dates_from
from scheduler.models import Request, Schedule, Status
from scheduler.workflows.planning import runs
from tests.scheduler.ledger.test_ten_weeks import DAYS, Station, period_of, total
from tests.scheduler.pages import filled_in, sent_by, soup, words

DECISIONS = ("Change the order", "See the orders", "See what is owed", "Load the log")
MOST_PRESSES = 8


def follow_today(client):
    """Returns the kinds of item that are left."""
    for _ in range(MOST_PRESSES):
        page = client.get("/today/")
        buttons = [
            each for each in soup(page).select(".items .button, .items button") if each.text not in DECISIONS
        ]
        if not buttons:
            return {item["class"][0] for item in soup(page).select(".items > li")}
        if buttons[0].name == "button":
            client.post(*sent_by(buttons[0], page))
            for queued in Schedule.objects.filter(status=Status.QUEUED):
                runs.run(queued.pk)
        else:
            client.post(*filled_in(client.get(buttons[0]["href"]), "Approve"))
    raise AssertionError(f"Today still says: {words(page, '.items')}")


class FollowedStation(Station):
    def check(self):
        if "promises" not in follow_today(self.desk.client):
            self.check_that_approved_days_hold_every_promise()
            self.seen["quiet"] += 1

    def check_that_approved_days_hold_every_promise(self):
        approved = set(Schedule.objects.approved().values_list("date", flat=True))
        for request in Request.objects.active().filter(last_day__gte=self.today):
            own, held = (
                self.ordered[request.pk],
                Counter(s.schedule.date for s in self.slots(request=request)),
            )
            for first, last in {period_of(request, on) for on in own if on >= self.today}:
                if approved.issuperset(on for on in own if max(first, self.today) <= on <= last):
                    assert total(held, first, last) >= total(own, first, last)
                    self.seen["held"] += 1

    def plan_a_fortnight(self):
        self.desk.air((self.today - DAYS[0]).days + 56, 12)


@pytest.mark.slow
@pytest.mark.one_database
@pytest.mark.parametrize("seed", [1])
def test_following_the_buttons_ends_and_silence_means_that_every_promise_is_held(desk, seed):
    station = FollowedStation(desk, seed)
    station.live(dates_from(DAYS[0], 17), also=[station.plan_a_fortnight])
    assert min(station.seen["quiet"], station.seen["held"]) > 5
