"""Terms and changes that the ledger could not keep to, whether they come from a form, a table or the API."""

from collections.abc import Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q

from scheduler.display_style import dated
from scheduler.models import Period, Request, Window
from scheduler.workflows.ledger.asked_days import AskedDays
from scheduler.workflows.ledger.spot_fates import make_goods

_START_ANEW = "End it, and make a new one for the days that are left."


def causes(
    stored: Request | None, request: Request, windows: Sequence[Window], since: date | None = None
) -> dict[str, str]:
    """By the term that is at fault."""
    found, today = {}, request.channel.clock.today()
    stored = stored if stored and not stored.waits else None
    if request.spots_in_all and request.last_day >= today:
        days = AskedDays(
            max(request.first_day, since or date.min), request.last_day, windows, request.channel.day_start
        )
        if not days.count(today) and not (stored and _asks_the_same(stored, request, windows)):
            found["spots_in_all"] = "None of the days that are left is a weekday that it asks for."
    if not stored or (began := max(stored.first_day, stored.entered_on)) >= max(today, since or today):
        return found
    if (stored.period == Period.RUN) != (request.period == Period.RUN):
        found["spots_in_all"] = (
            f"A request cannot change to or from a number in all after its first day. {_START_ANEW}"
        )
    if request.filler and not stored.filler:
        found["filler"] = f"A request cannot become filler after its first day. {_START_ANEW}"
    if stored.price_per_month is not None and request.first_day != stored.first_day:
        found["first_day"] = (
            f"Its price for a month has counted since {dated(began)}, "
            f"so its first day cannot move. {_START_ANEW}"
        )
    if (
        stored.spots_in_all
        and stored.last_day < today <= request.last_day
        and _has_answered_for_its_rest(stored)
    ):
        found["last_day"] = (
            "It has ended, and spots that it lacked have been made good or settled. Renew it instead."
        )
    return found


def _asks_the_same(stored: Request, request: Request, windows: Sequence[Window]) -> bool:
    same_times = {window.values for window in stored.windows.all()} == {window.values for window in windows}
    return same_times and (request.spots_in_all or 0) <= (stored.spots_in_all or 0)


def _has_answered_for_its_rest(run: Request) -> bool:
    is_made_good = Exists(make_goods().filter(makes_good=OuterRef("pk")))
    return run.debts.filter(Q(settlement__isnull=False) | is_made_good, start=None, stands=True).exists()
