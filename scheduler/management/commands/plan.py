import time
from argparse import ArgumentParser
from typing import Any

from scheduler.clock import dates_from, monday_of
from scheduler.errors import Refused
from scheduler.management.base import StationCommand, add_day_arguments, add_days_argument, find_channel
from scheduler.models import Effort, Method, Schedule, Status, Worker
from scheduler.wording import closeness, for_operator, heard_and_asking, spots_in_words
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import lost_edits
from scheduler.workflows.timer import repeating

PATIENCE_SECONDS = 10  # long enough for a worker that is just starting


class Command(StationCommand):
    help = "Queue the planning of one or more days, and wait for the drafts."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_day_arguments(parser)
        add_days_argument(parser, help="how many days to plan, starting with --date")
        parser.add_argument("--method", choices=Method.values, default=Method.BEST.value)
        parser.add_argument("--effort", choices=Effort.values, default=Effort.NORMAL.value)
        parser.add_argument("--here", action="store_true", help="plan in this process, without a worker")

    def handle(self, *args: Any, here: bool, **options: Any) -> None:
        channel = find_channel(options["channel"])
        dates = dates_from(options["date"], min(options["days"], queueing.MOST_DAYS + 1))
        schedules = queueing.queue(
            channel, dates, options["method"], options["effort"], wake_workers=not here
        )
        for edited in lost_edits.edited_versions(channel, dates).values():
            if warning := lost_edits.before_planning(edited):
                self.tell(f"Warning: {warning}")
        try:
            for schedule in schedules:
                self._wait_for(schedule, here)
                if schedule.audit:
                    self.stdout.write(_summary(schedule))
        except KeyboardInterrupt:
            queueing.cancel(channel, [schedule.pk for schedule in schedules])
            raise Refused("Cancelled. The drafts that were finished are kept.") from None
        for monday in sorted(set(map(monday_of, dates))):
            for tally in week_of(channel, monday, with_drafts=True):
                if tally.is_short and tally.promised:
                    self.stdout.write(_shortfall(tally))
        if lost := [schedule for schedule in schedules if not schedule.audit]:
            raise Refused("\n".join(f"{schedule} was not planned: {schedule.note}" for schedule in lost))

    def _wait_for(self, schedule: Schedule, here: bool) -> None:
        self._shown, last_sign = "", time.monotonic()
        self._show_progress(schedule)
        with repeating(lambda: self._show_progress(schedule), 1):
            while schedule.under_way:
                if here:
                    runs.sweep()
                    runs.run(schedule.pk)
                elif Worker.objects.alive().exists():
                    last_sign = time.monotonic()
                elif time.monotonic() - last_sign > PATIENCE_SECONDS:
                    raise Refused(
                        f"No worker has taken {schedule}, which stays queued. "
                        "Start `fairslot serve`, or plan with --here."
                    )
                schedule.refresh_from_db()
                if schedule.under_way:
                    time.sleep(0.1)

    def _show_progress(self, schedule: Schedule) -> None:
        now = Schedule.objects.for_lists().get(pk=schedule.pk)
        line = f"planning, {now.progress}%" if now.status == Status.RUNNING else "waiting"
        if now.under_way and line != self._shown:
            self.stdout.write(f"{schedule}: {line}")
            self._shown = line


def _summary(draft: Schedule) -> str:
    shares = list(draft.shares.select_related("advertiser"))
    heard, asking = heard_and_asking(shares)
    summary = (
        f"{draft}: draft with {draft.slots.count()} slots; {heard} of {asking} advertisers have airtime. "
        f"{closeness(draft.audit, shares)} {draft.audit['note']}"
    )
    short = [f"{share.party}: {for_operator(share.reason)}" for share in shares if share.misses_promise]
    return "\n  ".join([summary.strip(), *short, *empty_slots.warnings([draft]).values()])


def _shortfall(tally: Tally) -> str:
    return (
        f"In the week from {tally.monday}, {tally.request.party} has {tally.spots} of the "
        f"{spots_in_words(tally.number or 0)} that were promised{' or are owed' if tally.make_goods else ''}."
    )
