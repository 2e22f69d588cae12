"""What advertisers are owed, and settling it in another way than by a spot."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import Count, QuerySet

from scheduler.display_style import dated
from scheduler.models import Channel, Debt, Request, Settlement, User
from scheduler.wording import moment_in_words, spots_in_words
from scheduler.workflows import change_log
from scheduler.workflows.ledger.make_goods import not_in_drafts, open_debts
from scheduler.workflows.ledger.posting import close

MOST_LISTED = 20


@dataclass
class Account:
    """What is owed for one request."""

    request: Request
    owed: int = 0
    in_drafts: int = 0
    can_be_made_good_until: date | None = None


def owing(channel: Channel) -> list[Account]:
    close(channel)
    debts = list(open_debts(channel).prefetch_related("request__advertiser"))
    if not debts:
        return []
    running = channel.requests.active().filter(off_from=None, last_day__gte=channel.clock.today())
    until = {
        (request.advertiser_id, terms.min_length): request.last_day
        for request in running.numbered().order_by("last_day").prefetch_related("earlier")
        for terms in (request, *request.terms_before_a_change)
        if terms.promised
    }
    unplanned, accounts = set(not_in_drafts(channel, debts)), dict[int, Account]()
    for debt in debts:
        account = accounts.setdefault(debt.request_id, Account(debt.request))
        account.owed += 1
        if debt not in unplanned:
            account.in_drafts += 1
        if last_day := until.get((debt.request.advertiser_id, debt.length)):
            account.can_be_made_good_until = last_day
    return sorted(accounts.values(), key=lambda account: str(account.request.party).casefold())


def owed_for(request: Request) -> dict[str, list[Debt]]:
    """By their names in words. A day's spots that were never placed cannot be told apart, and share one."""
    close(request.channel)
    found = defaultdict(list)
    for debt in open_debts(request.channel).filter(request=request):
        found[_in_words(debt, request.channel)].append(debt)
    return dict(found)


def _in_words(debt: Debt, channel: Channel) -> str:
    if debt.start is None:
        return f"{dated(debt.date)}, never placed"
    return moment_in_words(channel.clock.day(debt.date), debt.start)


@transaction.atomic
def settle(request: Request, names: Collection[str] | None, note: str, by: User | None) -> None:
    """Settle the debts that have these names, or else all."""
    request.channel.lock()
    chosen = {name: own for name, own in owed_for(request).items() if names is None or name in names}
    if keys := [debt.pk for own in chosen.values() for debt in own]:
        settlement = Settlement.objects.create(request=request, made_by=by, note=note)
        Debt.objects.filter(pk__in=keys).update(settlement=settlement)
        text = f"Wrote off {spots_in_words(len(keys))} owed to {request.party}. {settlement}"
        change_log.note(text, request.channel)


def latest_settlements(channel: Channel) -> QuerySet[Settlement]:
    own = Settlement.objects.filter(request__channel=channel).select_related("request__advertiser")
    return own.annotate(spots=Count("debts")).order_by("-pk")[:MOST_LISTED]


@transaction.atomic
def undo(pk: int) -> None:
    """A settlement's spots are owed again, apart from those that turned out to have aired."""
    for settlement in Settlement.objects.filter(pk=pk):
        channel = settlement.request.channel.lock()
        change_log.note(
            f"Undid a settlement with {settlement.request.party}. It said “{settlement}”", channel
        )
        settlement.delete()
