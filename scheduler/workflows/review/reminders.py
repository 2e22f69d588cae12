"""E-mailing the operators, once, of a next day that is not approved, or that went on air unreviewed."""

import logging
from collections.abc import Mapping
from datetime import date, datetime, time

from django.db.models import F
from django.utils import timezone

from scheduler import display_style, links
from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.models import Channel, Schedule, Station, User
from scheduler.models.schedules import Approval
from scheduler.workflows import mail
from scheduler.workflows.station.day_inputs import inputs_on

logger = logging.getLogger(__name__)

ROUND_SECONDS = 60


def send_due() -> None:
    if not mail.is_configured():
        return
    unreviewed = (
        Schedule.objects.for_lists().approved().filter(approval=Approval.LAST_CALL).select_related("channel")
    )
    for version in unreviewed.filter(date__gte=timezone.now().date() - 2 * ONE_DAY).exclude(
        channel__told_of__gte=F("date")
    ):
        context: dict[str, object] = {"version": version, "link": links.absolute(version.get_absolute_url())}
        _send_once(version.channel, version.date, "told_of", "went on air unreviewed", "last_call", context)
    if (at := Station.stored().reminder_time) is None:
        return
    for channel in Channel.objects.filter(archived=False):
        tomorrow = channel.clock.today() + ONE_DAY
        if channel.reminded_of != tomorrow and _has_come(at, channel) and _needs_approval(channel, tomorrow):
            context = {"channel": channel, "on": tomorrow, "link": links.absolute("/today/")}
            _send_once(channel, tomorrow, "reminded_of", "is not approved", "reminder", context)


def _has_come(at: time, channel: Channel) -> bool:
    """In the broadcast day that is on air."""
    clock = channel.clock
    return (
        clock.date_at(clock.first_instant(datetime.combine(clock.date_last_reading(at), at))) == clock.today()
    )


def _needs_approval(channel: Channel, on: date) -> bool:
    return not channel.schedules.approved().filter(date=on).exists() and inputs_on(channel, on).needs_a_plan


def _send_once(
    channel: Channel, on: date, mark: str, news: str, template: str, context: Mapping[str, object]
) -> None:
    """Of several senders, the one that marks the channel sends. If that fails, it takes the mark back."""
    row = Channel.objects.filter(pk=channel.pk)
    if not row.exclude(**{mark: on}).update(**{mark: on}):
        return
    to = list(User.objects.filter(is_operator=True, is_active=True).values_list("email", flat=True))
    try:
        with display_style.following(Station.habits):
            mail.send(to, f"{display_style.dated(on)} {news} on {channel}", template, context)
    except Refused as refusal:
        logger.warning("The reminder about %r failed. %s", channel.name, refusal)
        if not isinstance(refusal, mail.Unanswered):
            row.update(**{mark: getattr(channel, mark)})
