"""Planning days again so that they take the spots that are owed."""

from datetime import date, timedelta

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.errors import Refused
from scheduler.models import Channel, Schedule, User
from scheduler.workflows.planning import queueing
from scheduler.workflows.sales import make_goods
from scheduler.workflows.sales.orders import orders_in
from scheduler.workflows.station.day_inputs import asked_of


def plan(channel: Channel, by: User | None) -> list[Schedule]:
    """Queue those of the next seven days on which a request that is owed spots asks to be heard.

    Any plan makes spots good, so this only spares the operator choosing the days. Today is left alone
    unless nothing else is left, because its log is with the playout system already.
    """
    today = channel.clock.today()
    owed = {account.request.pk for account in make_goods.owing() if account.can_be_made_good}
    asking: set[date] = set()
    for monday in (monday_of(today), monday_of(today) + timedelta(days=7)):
        orders = orders_in(channel, monday, asked_of(channel, dates_from(monday, 7)))
        asking |= {on for order in orders if order.request.pk in owed for on in order.days}
    dates = [on for on in dates_from(today + ONE_DAY, 7) if on in asking] or sorted(asking & {today})
    if not dates:
        raise Refused("No request that is owed spots asks for any of the next seven days.")
    return queueing.queue(channel, dates, by=by)
