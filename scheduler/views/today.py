"""An operator's first page: what needs doing on every channel, and the button that does it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from itertools import groupby
from operator import attrgetter

from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.formats.spelling import write_length
from scheduler.models import (
    Advertisement,
    Channel,
    DroppedLog,
    LoadedLog,
    PlayoutFolder,
    Schedule,
    Share,
    Slot,
    Station,
    TrailEntry,
)
from scheduler.models.schedules import Approval
from scheduler.templatetags.pages import moment
from scheduler.views.airing import aired
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.planning.week import week_address
from scheduler.views.station.channels import first_steps
from scheduler.views.station.station_settings import station_date
from scheduler.wording import a_few, counted, spots_in_words
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.planning.needs import ComingDay
from scheduler.workflows.review.cached_needs import Agenda, agendas_of
from scheduler.workflows.sales import proposals, renewals

DAYS_SHOWN = 7
MOST_NAMED = 3
LOOK_BACK = timedelta(days=7)


class Kind(IntEnum):
    """The most pressing first."""

    PLAYOUT = 0
    FAILED = 1
    UNAPPROVED = 2
    OVERTAKEN = 3
    DRAFTS = 4
    PROMISES = 5
    LACKING = 6
    WAITING = 7
    OWED = 8
    LOGS = 9


@dataclass(frozen=True)
class Button:
    label: str
    url: str
    fields: dict[str, str] | None = None
    """What it posts, which may be nothing. With None it is a link."""


@dataclass(frozen=True)
class Item:
    kind: Kind
    channel: Channel | None
    title: str
    button: Button
    lines: Sequence[str] = field(default_factory=list)


def plan(label: str, channel: Channel, dates: Sequence[date]) -> Button:
    named = " ".join(map(str, dates[: queueing.MOST_DAYS]))
    return Button(label, reverse("plan-days", args=[channel.slug]), {"dates": named})


def review(agenda: Agenda) -> Button:
    needs, address = agenda.needs, reverse("drafts", args=[agenda.channel.slug])
    if needs.under_way:
        return Button("Watch the planning", address)
    if len(needs.drafts) == 1:
        return Button("Review the draft", needs.drafts[0].get_absolute_url())
    return Button("Review the drafts", address)


def some(names: Iterable[object]) -> str:
    return f"{a_few(list(map(str, names)), MOST_NAMED)}."


@operators_only
def show(request: SignedIn) -> HttpResponse:
    channels, today = list(Channel.objects.filter(archived=False)), station_date()
    agendas, items = agendas_of(channels), [*waiting_requests(), *waiting_advertisements()]
    for agenda in agendas:
        for find in (failed, unapproved, overtaken, drafts, promises, lacking, owed):
            items += find(agenda)
    items += [*playout_troubles(), *waiting_logs(), *unloaded(channels)]
    approved = [day.approved for agenda in agendas for day in agenda.needs.days[:2] if day.approved]
    context = {
        "items": sorted(items, key=attrgetter("kind")),
        "unreviewed": [version for version in approved if version.approval == Approval.LAST_CALL],
        "weeks": [(agenda.channel, agenda.needs.days[:DAYS_SHOWN]) for agenda in agendas],
        "under_way": any(agenda.needs.under_way for agenda in agendas),
        "ending": renewals.ending(today),
        "today": today,
        "must_choose": channels and Station.stored().accepts_requests is None,
        "steps": first_steps(channels[0] if channels else None) if len(channels) < 2 else [],
    }
    return render(request, "today.html", context)


def failed(agenda: Agenda) -> Iterator[Item]:
    """Days that failed for one cause are one item."""
    by_cause = defaultdict(list)
    for day in agenda.needs.failed:
        by_cause[day.failure.note if day.failure else ""].append(day.date)
    for cause, dates in by_cause.items():
        has_pins = agenda.channel.pins.filter(date=dates[0]).exists()
        button = Button(
            "See the pins" if has_pins else "See the day",
            reverse("day", args=[agenda.channel.slug, dates[0]]),
        )
        title = f"{counted(len(dates), 'day')} could not be planned"
        yield Item(Kind.FAILED, agenda.channel, title, button, [some(map(dated, dates)), cause])


def _pressing(agenda: Agenda) -> list[ComingDay]:
    return [day for day in agenda.needs.days[:2] if not day.approved and day.inputs.needs_a_plan]


def unapproved(agenda: Agenda) -> Iterator[Item]:
    for day in (day for day in _pressing(agenda) if not day.failure):
        name = "Today" if day is agenda.needs.days[0] else "Tomorrow"
        if day.is_under_way or day.draft in agenda.needs.drafts:
            state = "is being planned" if day.is_under_way else "has a draft that waits for you"
            lines, button = agenda.reasons.get(day.draft, []) if day.draft else [], review(agenda)
        else:
            state = (
                "has a draft that is out of date" if day.is_wanted and day.newest else "has not been planned"
            )
            dates = sorted({day.date, *(other.date for other in agenda.needs.to_plan)})
            lines, button = [], plan(f"Plan {name.lower()}", agenda.channel, dates)
        yield Item(
            Kind.UNAPPROVED,
            agenda.channel,
            f"{name} is not approved",
            button,
            [f"{dated(day.date)} {state}.", *lines],
        )


def overtaken(agenda: Agenda) -> Iterator[Item]:
    """With the days that wait to be planned ahead, since one run serves them all."""
    pressing, everything = _pressing(agenda), agenda.needs.to_plan
    if not (days := [day for day in everything if day not in pressing]):
        return
    changes, lines = [day.change for day in days if day.change], [some(dated(day.date) for day in days)]
    if len(changes) == len(days):
        title = f"{len(days)} approved day{pluralize(len(days), ' has,s have')} been overtaken by a change"
    else:
        title = f"{len(days)} day{pluralize(len(days), ' needs,s need')} planning"
    if changes:
        lines = [f"{lines[0]} {out_of_date.causes_of(changes)}", *_entries(agenda.channel, changes)]
    if any(day.is_for_the_ledger for day in days):
        lines.append("An order now needs more or fewer spots from days that are planned.")
    label = f"Plan {pluralize(len(days), 'it,them')}{' again' if any(day.newest for day in days) else ''}"
    yield Item(
        Kind.OVERTAKEN,
        agenda.channel,
        title,
        plan(label, agenda.channel, [day.date for day in everything]),
        lines,
    )


def _entries(channel: Channel, stale: Sequence[out_of_date.OutOfDate]) -> Iterator[str]:
    """For each cause, the latest entry of the Changes page that can have been it."""
    causes: dict[object, Q] = {}
    for day in stale:
        later = Q(at__gte=day.schedule.created_at)
        for advertiser in (*day.added, *day.withdrawn, *day.changed):
            causes[advertiser] = later & (Q(advertiser=advertiser) | Q(advertiser=None))
        if day.breaks_changed:
            causes[None] = later & Q(advertiser=None)
    entries = TrailEntry.objects.select_related("user").filter(
        Q(channel=channel) | Q(channel=None), overtakes=True
    )
    found = filter(None, (entries.filter(cause).first() for cause in list(causes.values())[:MOST_NAMED]))
    for entry in dict.fromkeys(found):
        what = Truncator(" ".join(entry.text.splitlines()[:2])).chars(200)
        yield f"{entry.user or 'A command on the server'}, {moment(entry.at, channel.clock)}: {what}"


def drafts(agenda: Agenda) -> Iterator[Item]:
    needs, pressing = agenda.needs, {day.date for day in _pressing(agenda)}
    if planning := [day.date for day in needs.under_way if day.date not in pressing]:
        title = f"{len(planning)} day{pluralize(len(planning), ' is,s are')} being planned"
        yield Item(Kind.DRAFTS, agenda.channel, title, review(agenda), [some(map(dated, planning))])
    elif waiting := [draft for draft in needs.drafts if draft.date not in pressing]:
        title = f"{len(waiting)} draft{pluralize(len(waiting), ' waits,s wait')} for you"
        why = list(dict.fromkeys(reason for draft in waiting for reason in agenda.reasons.get(draft, ())))
        lines = [some(dated(draft.date) for draft in waiting), *why[:MOST_NAMED]]
        yield Item(Kind.DRAFTS, agenda.channel, title, review(agenda), lines)


def promises(agenda: Agenda) -> Iterator[Item]:
    for monday, group in groupby(agenda.needs.short, key=attrgetter("monday")):
        if len(short := list(group)) == 1:
            button = Button("Change the order", short[0].request.get_absolute_url())
        else:
            button = Button("See the orders", f"{week_address(agenda.channel, monday)}#orders-{monday}")
        title = f"{len(short)} promise{pluralize(len(short), ' is,s are')} at risk"
        yield Item(
            Kind.PROMISES,
            agenda.channel,
            title,
            button,
            [f"Week from {dated(monday)}: {some(map(_short, short))}"],
        )


def _short(tally: Tally) -> str:
    has = f"has {tally.spots} of" if tally.is_short else "will not get"
    return f"{tally.request.party} {has} its {spots_in_words(tally.due)}"


def waiting_requests() -> Iterator[Item]:
    if waiting := [proposal.request for proposal in proposals.waiting()]:
        title = f"{len(waiting):,} request{pluralize(len(waiting), ' waits,s wait')} to be accepted"
        button = Button("Decide", reverse("decide", args=[waiting[0].pk]))
        yield Item(Kind.WAITING, None, title, button, [some(request.party for request in waiting)])


def waiting_advertisements() -> Iterator[Item]:
    if waiting := Advertisement.objects.waiting().values_list("advertiser__name", "title"):
        title = f"{len(waiting):,} advertisement{pluralize(len(waiting), ' waits,s wait')} for approval"
        button = Button("Listen and approve", reverse("waiting-advertisements"))
        yield Item(Kind.WAITING, None, title, button, [some(f"{name}: {own}" for name, own in waiting)])


def lacking(agenda: Agenda) -> Iterator[Item]:
    by_date = sorted(agenda.lacks.items(), key=lambda each: each[0].date)
    if not (lacks := [(version.date, lack) for version, own in by_date for lack in own]):
        return
    count, (on, first) = sum(lack.slots for _, lack in lacks), lacks[0]
    names = dict.fromkeys(f"{lack.party} ({write_length(lack.length)})" for _, lack in lacks)
    title = f"{count:,} slot{pluralize(count, ' has,s have')} no advertisement"
    button = Button("Add an advertisement", reverse("advertisements", args=[first.party.advertiser.pk]))
    yield Item(Kind.LACKING, agenda.channel, title, button, [f"From {dated(on)}: {some(names)}"])


def playout_troubles() -> Iterator[Item]:
    for folder in PlayoutFolder.objects.filter(channel__archived=False).select_related("channel"):
        if problems := folder.problems:
            button = Button("See the folder", reverse("playout", args=[folder.channel.slug]))
            title = "The playout folder has a problem"
            yield Item(Kind.PLAYOUT, folder.channel, title, button, problems[:MOST_NAMED])


def waiting_logs() -> Iterator[Item]:
    logs = DroppedLog.objects.waiting().filter(channel__archived=False).select_related("channel")
    for channel, group in groupby(logs.order_by("channel", "asks_from", "pk"), key=attrgetter("channel")):
        own = list(group)
        title = f"{len(own):,} playout log{pluralize(len(own), ' raises,s raise')} a question"
        lines = [Truncator(f"{log}: {log.result}").chars(300) for log in own[:MOST_NAMED]]
        yield Item(Kind.LOGS, channel, title, Button("Open the log", own[0].get_absolute_url()), lines)


def unloaded(channels: Sequence[Channel]) -> Iterator[Item]:
    """A channel that has never loaded a log is asked only for days that held a promise."""
    now, logs = timezone.now(), LoadedLog.objects.filter(channel=OuterRef("channel"))
    days = Schedule.objects.approved().filter(
        Exists(Slot.objects.filter(schedule=OuterRef("pk"), play=None)),
        ~Exists(logs.filter(date=OuterRef("date"))),
        ~Exists(DroppedLog.objects.waiting().filter(channel=OuterRef("channel"), date=OuterRef("date"))),
        Exists(logs) | Exists(Share.objects.filter(schedule=OuterRef("pk"), promised=True)),
        date__range=(now.date() - LOOK_BACK - ONE_DAY, now.date()),
    )
    found = list(days.values_list("channel", "date"))
    for channel in channels:
        today = channel.clock.local(now).date()
        if dates := [on for pk, on in found if pk == channel.pk and today - LOOK_BACK <= on < today]:
            title = f"{len(dates)} playout log{pluralize(len(dates), ' is,s are')} not loaded"
            button = Button("Load the log", aired.address(channel, dates[0]))
            yield Item(
                Kind.LOGS, channel, title, button, [f"Spots are unconfirmed on {some(map(dated, dates))}"]
            )


def owed(agenda: Agenda) -> Iterator[Item]:
    if not (accounts := agenda.owing):
        return
    channel = agenda.channel
    if agenda.needs.under_way or (agenda.needs.drafts and any(account.in_drafts for account in accounts)):
        button = review(agenda)
    elif agenda.needs.for_make_goods:
        button = Button("Plan make-goods", reverse("make-good", args=[channel.slug]), {})
    else:
        button = Button("See what is owed", f"{reverse('aired', args=[channel.slug])}#owed")
    count = sum(account.owed for account in accounts)
    title = f"{spots_in_words(count)} {pluralize(count, 'is,are')} owed"
    yield Item(Kind.OWED, channel, title, button, [some(f"{a.owed} to {a.request.party}" for a in accounts)])
