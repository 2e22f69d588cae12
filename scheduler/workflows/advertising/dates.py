"""The date of a slot, as its request counts dates. An advertisement's first and last day mean the same."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from scheduler.clock import ONE_DAY
from scheduler.models import Request, Schedule


class SlotDates:
    """For the slots of some advertisers on some days."""

    def __init__(self, schedules: Collection[Schedule], advertisers: Collection[int]) -> None:
        self._requests: dict[tuple[int, int, str], list[Request]] = defaultdict(list)
        if schedules and advertisers:
            dates = [schedule.date for schedule in schedules]
            near = Request.objects.overlapping(min(dates) - 2 * ONE_DAY, max(dates) + ONE_DAY)
            for request in near.active().filter(advertiser__in=advertisers).prefetch_related("windows"):
                self._requests[request.channel_id, request.advertiser_id, request.campaign].append(request)

    def of(self, schedule: Schedule, advertiser_id: int, campaign: str, start: int) -> date:
        """Its calendar date, or the one before if its window began then and ran past midnight."""
        today = schedule.day.local(start).date()
        requests = self._requests[schedule.channel_id, advertiser_id, campaign]
        running = [(on, r) for on in (today, today - ONE_DAY) for r in requests if r.runs_on(on)]
        for on, request in running:
            for window in request.windows.all():
                parts = [] if window.programme else window.parts_in(schedule.day, on)
                if any(opens <= start < closes for opens, closes in parts):
                    return on
        return running[0][0] if running else today
