"""An operator's first page: what needs doing on every channel, and the button that does it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from operator import attrgetter

from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from scheduler.clock import ONE_DAY, dates_from, monday_of
from scheduler.formats.spelling import write_length
from scheduler.habits import dated
from scheduler.models import Advertisement, Channel, Schedule, Share, Slot, Station, Status, TrailEntry
from scheduler.templatetags.pages import moment
from scheduler.views import aired
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.board import week_address
from scheduler.views.board_days import BoardDay, board_days
from scheduler.views.channels import first_steps
from scheduler.views.station import station_date
from scheduler.wording import a_few, spots_in_words
from scheduler.workflows.ledger import debts
from scheduler.workflows.ledger.tally import Tally
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.sales import proposals, renewals

DAYS = 7
MOST_NAMED = 3
MOST_CHANGES = 3
LOOK_BACK = timedelta(days=7)


class Kind(IntEnum):
    """The most pressing first."""

    UNAPPROVED = 1
    OVERTAKEN = 2
    PROMISES = 3
    LACKING = 4
    WAITING = 5
    OWED = 6
    LOGS = 7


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


def plan(label: str, channel: Channel, dates: Iterable[date]) -> Button:
    return Button(label, reverse("plan-days", args=[channel.slug]), {"dates": " ".join(map(str, dates))})


def review(drafts: Sequence[Schedule]) -> Button:
    first = drafts[0]
    label = "Watch the planning" if any(each.under_way for each in drafts) else "Review the draft"
    if len(drafts) == 1:
        return Button(label, first.get_absolute_url())
    return Button(label.replace("draft", "drafts"), week_address(first.channel, first.date))


def some(names: Iterable[object]) -> str:
    return f"{a_few(list(map(str, names)), MOST_NAMED)}."


@operators_only
def show(request: SignedIn) -> HttpResponse:
    channels = list(Channel.objects.filter(archived=False))
    weeks = {channel: board_days(channel, dates_from(channel.clock.today(), DAYS)) for channel in channels}
    items = [*waiting_requests(), *waiting_advertisements()]
    for channel, days in weeks.items():
        items += [*to_plan(channel, days), *lacking(channel, days), *unloaded(channel), *owed(channel)]
    context = {
        "items": sorted(items, key=attrgetter("kind")),
        "weeks": weeks.items(),
        "under_way": any(day.latest and day.latest.under_way for days in weeks.values() for day in days),
        "ending": renewals.ending(today := station_date()),
        "today": today,
        "must_choose": channels and Station.stored().accepts_requests is None,
        "steps": first_steps(channels[0] if channels else None) if len(channels) < 2 else [],
    }
    return render(request, "today.html", context)


def to_plan(channel: Channel, days: Sequence[BoardDay]) -> Iterator[Item]:
    """`days` begin with today."""
    for name, day in zip(["Today", "Tomorrow"], days, strict=False):
        if not day.approved and day.inputs.needs_a_plan:
            yield _unapproved(channel, name, day)
    yield from _overtaken(channel, days)
    if channel.requests.active().filter(promised=True).exists():
        yield from _promises(channel, days)


def _new_version(day: BoardDay) -> Schedule | None:
    return day.latest if day.latest and day.latest.under_way else day.draft


def _unapproved(channel: Channel, name: str, day: BoardDay) -> Item:
    on, new = day.inputs.day.date, _new_version(day)
    if new:
        state = "is being planned" if new.under_way else "has a draft that waits for you"
    elif day.latest and day.latest.status == Status.FAILED:
        state = f"could not be planned. {day.latest.note.rstrip('.')}"
    elif day.latest:
        state = "has a draft that is out of date"
    else:
        state = "has not been planned"
    button = review([new]) if new else plan(f"Plan {name.lower()}", channel, [on])
    return Item(Kind.UNAPPROVED, channel, f"{name} is not approved", button, [f"{dated(on)} {state}."])


def _overtaken(channel: Channel, days: Sequence[BoardDay]) -> Iterator[Item]:
    by_date = {day.inputs.day.date: day for day in days}
    inputs = {on: day.inputs for on, day in by_date.items()}
    if not (stale := out_of_date.among([day.approved for day in days if day.approved], inputs)):
        return
    dates = [day.schedule.date for day in stale]
    new = {on: version for on in dates if (version := _new_version(by_date[on]))}
    if unplanned := [on for on in dates if on not in new]:
        button = plan(f"Plan {pluralize(len(unplanned), 'it,them')} again", channel, unplanned)
    else:
        button = review(list(new.values()))
    title = f"{len(dates)} approved day{pluralize(len(dates), ' has,s have')} been overtaken by a change"
    lines = [f"{some(map(dated, dates))} {out_of_date.causes_of(stale)}", *_changes(channel, stale)]
    yield Item(Kind.OVERTAKEN, channel, title, button, lines)


def _changes(channel: Channel, stale: Sequence[out_of_date.OutOfDate]) -> Iterator[str]:
    """The latest entries of the Changes page that can have been the cause."""
    whose = {advertiser for day in stale for advertiser in (*day.added, *day.withdrawn, *day.changed)}
    entries = TrailEntry.objects.select_related("user").filter(
        Q(channel=channel) | Q(channel=None),
        Q(advertiser__in=whose) | Q(advertiser=None),
        overtakes=True,
        at__gte=min(day.schedule.approved_at or day.schedule.created_at for day in stale),
    )
    for entry in entries[:MOST_CHANGES]:
        what = Truncator(" ".join(entry.text.splitlines()[:2])).chars(200)
        yield f"{entry.user or 'A command on the server'}, {moment(entry.at, channel.clock)}: {what}"


def _promises(channel: Channel, days: Sequence[BoardDay]) -> Iterator[Item]:
    """Of this week and the next: those that planning has had to cut, and those with no day left to plan."""
    today = days[0].inputs.day.date
    shares = Share.objects.filter(schedule__in=[day.latest for day in days if day.latest], is_cut=True)
    cut = {(pk, monday_of(on)) for pk, on in shares.values_list("request", "schedule__date")}
    for monday in sorted({monday_of(day.inputs.day.date) for day in days if day.latest} | {monday_of(today)}):
        short = [t for t in week_of(channel, monday, with_drafts=True) if t.promised and t.spots < t.due]
        if not (at_risk := [t for t in short if t.is_short or (t.request.pk, monday) in cut]):
            continue
        # Time that was blocked out, or a slot removed by hand, can be made up on the week's other days.
        uncut = [
            tally
            for tally in at_risk
            if (tally.request.pk, monday) not in cut and not tally.terms.spots_per_day
        ]
        if dates := sorted({on for tally in uncut for on in tally.days if on > today}):
            button = plan("Plan the rest of the week", channel, dates)
        elif len(at_risk) == 1:
            button = Button("Change the order", at_risk[0].request.get_absolute_url())
        else:
            button = Button("See the orders", f"{week_address(channel, monday)}#orders-{monday}")
        title = f"{len(at_risk)} promise{pluralize(len(at_risk), ' is,s are')} at risk"
        line = f"Week from {dated(monday)}: {some(map(_short, at_risk))}"
        yield Item(Kind.PROMISES, channel, title, button, [line])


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


def owed(channel: Channel) -> Iterator[Item]:
    if not (accounts := debts.owing(channel)):
        return
    if any(account.needs_planning for account in accounts):
        button = Button("Plan make-goods", reverse("make-good", args=[channel.slug]), {})
    elif any(account.in_drafts for account in accounts):
        button = Button("Review the drafts", channel.get_absolute_url())
    else:
        button = Button("Settle them", f"{reverse('aired', args=[channel.slug])}#owed")
    count = sum(account.owed for account in accounts)
    title = f"{spots_in_words(count)} {pluralize(count, 'is,are')} owed"
    yield Item(Kind.OWED, channel, title, button, [some(f"{a.owed} to {a.request.party}" for a in accounts)])
