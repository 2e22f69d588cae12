"""The sample station's past, made by doing an operator's daily work on a clock that is set back."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time

from django.utils import timezone

from scheduler.clock import ONE_DAY, Clock, dates_from
from scheduler.formats.options import Options
from scheduler.formats.writing.spreadsheets import write_csv
from scheduler.models import Channel, Effort, Schedule, User
from scheduler.workflows.files.loading import load
from scheduler.workflows.planning import queueing, runs
from scheduler.workflows.review import approval

PAST_DAYS = 28
_MISHAPS = (19, 10, 1)
"""So many days ago, a break was skipped. The last of them has not been made good yet."""
_OFFICE_OPENS = time(9)
_LATE = 40  # seconds


@contextmanager
def on_the_morning_of(on: date, clock: Clock) -> Iterator[None]:
    """This stops the whole process's clock, so nothing else may be running in it."""
    real, morning = timezone.now, clock.first_instant(datetime.combine(on, _OFFICE_OPENS))
    timezone.now = lambda: morning
    try:
        yield
    finally:
        timezone.now = real


def work_from(opening: date, channel: Channel, operator: User) -> None:
    """Do each day's work up to now, and leave a draft of the day after tomorrow."""
    today = channel.clock.today()
    mishaps = [today - days * ONE_DAY for days in _MISHAPS]
    for on in dates_from(opening, (today - opening).days):
        with on_the_morning_of(on, channel.clock):
            _days_work(channel, operator, mishaps)
    _days_work(channel, operator, mishaps)
    _plan(channel, today + 2 * ONE_DAY, operator)


def _days_work(channel: Channel, operator: User, mishaps: list[date]) -> None:
    """Plan and approve tomorrow, and load yesterday's log."""
    today = channel.clock.today()
    approval.approve(_plan(channel, today + ONE_DAY, operator), operator)
    if aired := channel.schedules.approved().filter(date=today - ONE_DAY).first():
        log = _playout_log(aired, skips_a_break=aired.date in mishaps)
        load("aired", channel, log, Options(date=aired.date))


def _plan(channel: Channel, on: date, operator: User) -> Schedule:
    [draft] = queueing.queue(channel, [on], effort=Effort.QUICK, by=operator, wake_workers=False)
    draft.created_at = timezone.now()  # a field's default reads the real clock
    draft.save(update_fields=["created_at"])
    runs.run(draft.pk)
    draft.refresh_from_db()
    return draft


def _playout_log(schedule: Schedule, skips_a_break: bool) -> bytes:
    """Everything aired a little late. A skipped break is the first that held a promised spot."""
    promised = set(schedule.shares.filter(promised=True).values_list("request", flat=True))
    breaks = list(schedule.by_break(schedule.slots.whole()).values())
    with_promises = [slots for slots in breaks if any(slot.request_id in promised for slot in slots)]
    skipped = with_promises[0] if skips_a_break else []
    rows = [
        [
            schedule.day.local(slot.start + _LATE).isoformat(),
            str(slot.advertisement),
            str(slot.advertiser),
            "Skipped" if slot in skipped else "Played",
        ]
        for slots in breaks
        for slot in slots
    ]
    return write_csv(["time", "title", "artist", "status"], rows)
