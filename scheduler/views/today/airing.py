"""Advertisements that wait or are missing, logs to load, and spots owed."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.formats.spelling import write_length
from scheduler.habits import dated
from scheduler.models import Advertisement, Channel, Share, Slot
from scheduler.views import aired
from scheduler.views.board_days import BoardDay
from scheduler.views.today.item import Button, Item, Kind, some
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger import debts

LOOK_BACK = timedelta(days=7)


def waiting_advertisements() -> Iterator[Item]:
    if waiting := Advertisement.objects.waiting().values_list("advertiser__name", "title"):
        title = f"{len(waiting):,} advertisement{pluralize(len(waiting), ' waits,s wait')} for approval"
        button = Button("Listen and approve", reverse("waiting-advertisements"))
        yield Item(Kind.WAITING, None, title, button, [some(f"{name}: {own}" for name, own in waiting)])


def lacking(channel: Channel, days: Sequence[BoardDay]) -> Iterator[Item]:
    if not (lacks := [(day.inputs.day.date, lack) for day in days for lack in day.lacks]):
        return
    count, (on, first) = sum(lack.slots for _, lack in lacks), lacks[0]
    names = dict.fromkeys(f"{lack.party} ({write_length(lack.length)})" for _, lack in lacks)
    title = f"{count:,} slot{pluralize(count, ' has,s have')} no advertisement"
    button = Button("Add an advertisement", reverse("advertisements", args=[first.party.advertiser.pk]))
    yield Item(Kind.LACKING, channel, title, button, [f"From {dated(on)}: {some(names)}"])


def unloaded(channel: Channel) -> Iterator[Item]:
    """A channel that has never loaded a log is asked only for days that held a promise."""
    yesterday = channel.clock.local(timezone.now()).date() - ONE_DAY
    days = channel.schedules.approved().filter(
        Exists(Slot.objects.filter(schedule=OuterRef("pk"), play=None)),
        ~Exists(channel.logs.filter(date=OuterRef("date"))),
        Exists(channel.logs.all()) | Exists(Share.objects.filter(schedule=OuterRef("pk"), promised=True)),
        date__range=(yesterday - LOOK_BACK + ONE_DAY, yesterday),
    )
    if dates := list(days.values_list("date", flat=True)):
        title = f"{len(dates)} playout log{pluralize(len(dates), ' is,s are')} not loaded"
        button = Button("Load the log", aired.address(channel, dates[0]))
        yield Item(Kind.LOGS, channel, title, button, [f"Spots are unconfirmed on {some(map(dated, dates))}"])


def owed(channels: Sequence[Channel]) -> Iterator[Item]:
    for channel in channels:
        if not (own := debts.owing(channel)):
            continue
        if any(account.needs_planning for account in own):
            button = Button("Plan make-goods", reverse("make-good", args=[channel.slug]), {})
        elif any(account.in_drafts for account in own):
            button = Button("Review the drafts", channel.get_absolute_url())
        else:
            button = Button("Settle them", f"{reverse('aired', args=[channel.slug])}#owed")
        count = sum(account.owed for account in own)
        names = some(f"{account.owed} to {account.request.party}" for account in own)
        yield Item(
            Kind.OWED, channel, f"{spots_in_words(count)} {pluralize(count, 'is,are')} owed", button, [names]
        )
