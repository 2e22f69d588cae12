"""E-mailing the operators, once, when a channel's next day is still not approved."""

import logging
from datetime import date, datetime, time

from scheduler import habits, links
from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Channel, Station, User
from scheduler.workflows import mail
from scheduler.workflows.station.day_inputs import inputs_on

logger = logging.getLogger(__name__)

ROUND_SECONDS = 60


def send_due() -> None:
    if not mail.is_configured() or (at := Station.stored().reminder_time) is None:
        return
    for channel in Channel.objects.filter(archived=False):
        tomorrow = channel.clock.today() + ONE_DAY
        if channel.reminded_of != tomorrow and _has_come(at, channel) and _needs_approval(channel, tomorrow):
            _remind(channel, tomorrow)


def _has_come(at: time, channel: Channel) -> bool:
    """In the broadcast day that is on air."""
    clock = channel.clock
    return (
        clock.date_at(clock.first_instant(datetime.combine(clock.date_last_reading(at), at))) == clock.today()
    )


def _needs_approval(channel: Channel, on: date) -> bool:
    return not channel.schedules.approved().filter(date=on).exists() and inputs_on(channel, on).needs_a_plan


def _remind(channel: Channel, on: date) -> None:
    """Of several senders, the one that marks the channel sends. If that fails, it takes the mark back."""
    row = Channel.objects.filter(pk=channel.pk)
    if not row.exclude(reminded_of=on).update(reminded_of=on):
        return
    to = list(User.objects.filter(is_operator=True, is_active=True).values_list("email", flat=True))
    context = {"channel": channel, "on": on, "link": links.absolute("/today/")}
    try:
        with habits.following(Station.habits):
            mail.send(to, f"{habits.dated(on)} is not approved on {channel}", "reminder", context)
    except Refused as refusal:
        logger.warning("The reminder about %r failed. %s", channel.name, refusal)
        if not isinstance(refusal, mail.Unanswered):
            row.update(reminded_of=None)
