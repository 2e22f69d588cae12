"""Planning a day without anyone asking, once its requests have closed. Approval stays with a person."""

from django.db import transaction

from scheduler.clock import ONE_DAY, dates_from
from scheduler.models import Channel, Status
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.station.day_inputs import inputs_for


def plan_closed_days() -> None:
    for channel in Channel.objects.filter(archived=False).exclude(closing_time=None):
        if channel.open_from != channel.first_open_day():
            _close(channel)


@transaction.atomic
def _close(channel: Channel) -> None:
    channel = channel.lock()
    if (first_open := channel.first_open_day()) is None:
        return
    first = max(
        channel.clock.today() + ONE_DAY, channel.open_from or first_open - ONE_DAY * channel.closing_days
    )
    if dates := dates_from(first, (first_open - first).days):
        inputs = inputs_for(channel, dates)
        planned = channel.schedules.for_lists().having([Status.DRAFT, Status.APPROVED]).filter(date__in=dates)
        current = {day.date for day in planned if out_of_date.is_current(day, inputs[day.date])}
        if due := [on for on in dates if on not in current and inputs[on].requests]:
            queueing.queue(channel, due)
    channel.open_from = first_open
    channel.save(update_fields=["open_from"])
