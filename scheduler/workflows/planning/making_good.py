"""Planning days again so that they take the spots that are owed."""

from datetime import timedelta

from scheduler.clock import ONE_DAY, dates_from
from scheduler.errors import Refused
from scheduler.models import Channel, Schedule, User
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import queueing


def plan(channel: Channel, by: User | None) -> list[Schedule]:
    """Queue those of the next seven days on which a request that is owed spots asks to be heard.

    Any plan makes spots good, so this only spares the operator choosing the days. Today is left alone
    unless nothing else is left, because its log is with the playout system already.
    """
    today = channel.clock.today()
    weeks = (week_of(channel, on) for on in (today, today + timedelta(days=7)))
    asking = {on for week in weeks for tally in week if tally.takes_debts for on in tally.days}
    dates = [on for on in dates_from(today + ONE_DAY, 7) if on in asking] or sorted(asking & {today})
    if not dates:
        raise Refused("No request that is owed spots can take more in the next seven days.")
    return queueing.queue(channel, dates, by=by)
