"""Days that need planning or approving, and promises at risk."""

from collections.abc import Iterator, Sequence

from django.db.models import Q
from django.template.defaultfilters import pluralize
from django.utils.text import Truncator

from scheduler.clock import monday_of
from scheduler.habits import dated
from scheduler.models import Channel, Schedule, Share, Status, TrailEntry
from scheduler.templatetags.station import moment
from scheduler.views.board import week_address
from scheduler.views.board_days import BoardDay
from scheduler.views.today.item import Button, Item, Kind, plan, review, some
from scheduler.wording import spots_in_words
from scheduler.workflows.ledger.tallies import Tally
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.planning.out_of_date import OutOfDate

MOST_CHANGES = 3


def items(channel: Channel, days: Sequence[BoardDay]) -> Iterator[Item]:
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
    elif day.latest:
        state = (
            f"could not be planned. {day.latest.note}"
            if day.latest.status == Status.FAILED
            else "has a draft that is out of date"
        )
    else:
        state = "has not been planned"
    button = review([new]) if new else plan(f"Plan {name.lower()}", channel, [on])
    return Item(
        Kind.UNAPPROVED, channel, f"{name} is not approved", button, [f"{dated(on)} {state.rstrip('.')}."]
    )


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


def _changes(channel: Channel, stale: Sequence[OutOfDate]) -> Iterator[str]:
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
        at_risk = [
            tally
            for tally in week_of(channel, monday, with_drafts=True)
            if tally.promised
            and tally.spots < tally.ordered
            and (tally.is_short or (tally.request.pk, monday) in cut)
        ]
        if not at_risk:
            continue
        # Time that was blocked out, or a slot removed by hand, can be made up on the week's other days.
        uncut = [tally for tally in at_risk if (tally.request.pk, monday) not in cut]
        if dates := sorted({on for tally in uncut for on in tally.days if on > today}):
            button = plan("Plan the rest of the week", channel, dates)
        elif len(at_risk) == 1:
            button = Button("Change the order", at_risk[0].request.get_absolute_url())
        else:
            button = Button("See the orders", f"{week_address(channel, monday)}#orders-{monday}")
        title = f"{len(at_risk)} promise{pluralize(len(at_risk), ' is,s are')} at risk"
        yield Item(
            Kind.PROMISES,
            channel,
            title,
            button,
            [f"Week from {dated(monday)}: {some(map(_short, at_risk))}"],
        )


def _short(tally: Tally) -> str:
    party, ordered = tally.request.party, spots_in_words(tally.ordered)
    return (
        f"{party} has {tally.spots} of its {ordered}"
        if tally.is_short
        else f"{party} will not get its {ordered}"
    )
