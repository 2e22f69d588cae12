"""An advertiser's own page, with a picture of its coming weeks, and the form that edits it.

It shows approved schedules only, and nobody else's part of them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from allocation.intervals import Interval, merge
from scheduler import display_style
from scheduler.clock import HOUR, BroadcastDay, dates_from, monday_of
from scheduler.forms.accounts import AdvertiserForm
from scheduler.models import Advertiser, Channel, Request, Schedule, Share, Slot, Status
from scheduler.models.schedules import LARGE
from scheduler.views.airing import fairness
from scheduler.views.airing.feeds import subscription
from scheduler.views.common.access import SignedIn, operators_only, own_advertiser
from scheduler.views.common.feedback import ask_first, must_ask, refusal_on
from scheduler.views.planning import takeoff
from scheduler.views.station.station_settings import station_date
from scheduler.workflows.advertising import empty_slots
from scheduler.workflows.changing.takeoff import Takeoff
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.ledger.weeks import week_of
from scheduler.workflows.planning import out_of_date
from scheduler.workflows.sales.advertisers import save_advertiser
from scheduler.workflows.station.airings import Airing, airings_in, main_title, programmes_during
from scheduler.workflows.station.day_inputs import wanted_time

MOST_TICKS = 4


@operators_only
def edit(request: SignedIn, pk: int | None = None) -> HttpResponse:
    form = AdvertiserForm(request.POST or None, instance=get_object_or_404(Advertiser, pk=pk) if pk else None)
    if form.is_valid():
        if form.instance.archived and "archived" in form.changed_data and must_ask(request):
            return ask_first(
                request,
                question=f"Archive {form.instance}?",
                consequence="Its requests are withdrawn and its invitations revoked. "
                "Bringing it back later does not restore them. Approved slots stay on record.",
                button="Archive",
                back=form.instance.get_absolute_url(),
            )
        with refusal_on(form):
            save_advertiser(form.instance)
            messages.success(request, f"Saved {form.instance}.")
            if form.instance.archived:
                takeoff.offer(request, Takeoff(form.instance))
            return redirect(form.instance)
    return render(request, "sales/advertisers/edit.html", {"form": form})


def airtime(request: SignedIn, pk: int) -> HttpResponse:
    advertiser = own_advertiser(request, pk)
    declined = advertiser.requests.filter(
        waits=True, proposal__declined_because__gt="", last_day__gte=station_date()
    )
    listed = (
        (advertiser.requests.on_file() | declined)
        .select_related("channel", "proposal")
        .order_by("-last_day", "pk")
    )
    requests = list(listed.prefetch_related("windows", "earlier"))
    given = placed_weeks(requests, with_drafts=request.user.is_operator)
    last = {
        (asked.channel_id, asked.line_key): asked for asked in reversed(requests) if not asked.withdrawn_at
    }.values()
    rows = [(asked, given.get(asked.pk), asked in last) for asked in requests]
    ended = {each for each in requests if each.last_day < each.channel.clock.today() and each not in last}
    weeks = weeks_of(advertiser, [each for each in requests if not each.waits])
    context = {
        "advertiser": advertiser,
        "headline": headline(weeks),
        "weeks": weeks,
        "has_aired": not weeks and advertiser.slots.filter(schedule__status=Status.APPROVED).exists(),
        "fairness": fairness.of_advertiser(advertiser),
        "requests": [row for row in rows if row[0] not in ended],
        "ended": [row for row in rows if row[0] in ended],
        "feed": subscription(request, advertiser),
        "empty_spots": empty_slots.empty_spots(advertiser),
        "out_of_date": out_of_date.in_feed(advertiser),
    }
    return render(request, "sales/advertisers/airtime.html", context)


@dataclass
class AirDay:
    day: BroadcastDay
    shares: list[Share] = field(default_factory=list)
    slots: list[Slot] = field(default_factory=list)
    wanted: list[Interval] = field(default_factory=list)
    airings: list[Airing] = field(default_factory=list)

    @property
    def is_over(self) -> bool:
        return self.day.end <= timezone.now()

    @property
    def is_spots(self) -> bool:
        return all(share.spot for share in self.shares if share.airtime)

    @property
    def is_waiting(self) -> bool:
        return not self.slots and any(share.is_waiting for share in self.shares)

    @property
    def listed(self) -> list[tuple[Slot, str]]:
        """Each with the programme that it is in."""
        return [(slot, main_title(self.airings, slot.start, slot.end)) for slot in self.slots]

    @property
    def wanted_on_dial(self) -> list[Interval]:
        return [self._on_dial(*span) for span in self.wanted]

    @property
    def slots_on_dial(self) -> list[Interval]:
        return [self._on_dial(slot.start, slot.end) for slot in self.slots]

    def _on_dial(self, start: int, end: int) -> Interval:
        """By the clock, so that the day of a clock change lines up with the others."""
        stretches = self.day.stretches
        shift = next(each.shift for each in stretches if start < each.end) - stretches[0].shift
        return start + shift, end + shift


@dataclass
class AirWeek:
    channel: Channel
    monday: date
    days: list[AirDay]

    @property
    def is_this_week(self) -> bool:
        return self.monday == monday_of(self.channel.clock.today())

    @cached_property
    def dial(self) -> range:
        """The whole hours of the day that the picture spans, in steps from one label to the next."""
        spans = [span for day in self.days for span in (*day.wanted_on_dial, *day.slots_on_dial)] or [(0, 1)]
        first, stop = min(start for start, _ in spans) // HOUR, -(-max(end for _, end in spans) // HOUR)
        return range(first * HOUR, stop * HOUR, -(-(stop - first) // MOST_TICKS) * HOUR)

    @property
    def ticks(self) -> Iterator[tuple[int, time]]:
        begins = datetime.combine(self.monday, self.channel.day_start)
        return ((second, (begins + timedelta(seconds=second)).time()) for second in self.dial)


def weeks_of(advertiser: Advertiser, requests: Sequence[Request]) -> list[AirWeek]:
    # Nine days back covers Monday in every zone; each channel's own clock decides below.
    rows = advertiser.shares.filter(
        schedule__status=Status.APPROVED, schedule__date__gte=timezone.now().date() - timedelta(days=9)
    )
    shares: dict[Schedule, list[Share]] = defaultdict(list)
    for share in rows.select_related("schedule__channel").defer(*(f"schedule__{name}" for name in LARGE)):
        if share.schedule.date >= monday_of(share.schedule.channel.clock.today()):
            shares[share.schedule].append(share)
    slots = defaultdict(list)
    for slot in advertiser.slots.filter(schedule__in=list(shares)):
        slots[slot.schedule_id].append(slot)
    programmes = programmes_during({each.channel_id for each in shares}, [each.day for each in shares])

    weeks: dict[tuple[date, int], AirWeek] = {}
    for schedule, own in shares.items():
        channel, monday, day = schedule.channel, monday_of(schedule.date), schedule.day
        if (monday, channel.pk) not in weeks:
            blank = [AirDay(channel.clock.day(on)) for on in dates_from(monday, 7)]
            weeks[monday, channel.pk] = AirWeek(channel, monday, blank)
        airings = airings_in(day, [each for each in programmes if each.channel_id == channel.pk])
        here = [request for request in requests if request.channel_id == channel.pk]
        wanted = merge(span for r in here for span in wanted_time(day, r, list(r.windows.all()), airings))
        own.sort(key=lambda share: share.line_key)
        found = AirDay(day, own, slots[schedule.pk], wanted, airings)
        weeks[monday, channel.pk].days[schedule.date.weekday()] = found
    return [weeks[key] for key in sorted(weeks)]


def headline(weeks: Sequence[AirWeek]) -> str:
    """Such as “20 spots this week, the next at 6:20 am”."""
    if not weeks:
        return ""
    days = [day for week in weeks if week.is_this_week for day in week.days]
    count, noun = sum(len(day.slots) for day in days), "spot" if all(d.is_spots for d in days) else "slot"
    total = f"{count or 'No'} {noun}{'s' * (count != 1)} this week"
    now = timezone.now()
    starts = [day.day.local(slot.start) for week in weeks for day in week.days for slot in day.slots]
    if not (first := min((at for at in starts if at > now), key=datetime.timestamp, default=None)):
        return total
    ahead = (first.date() - now.astimezone(first.tzinfo).date()).days
    day = f"on {first:%A} " if ahead < 7 else f"on {display_style.dated(first)} "
    when = {0: "", 1: "tomorrow "}.get(ahead, day)
    return f"{total}, the next {when}at {display_style.rough(first)}"


def placed_weeks(requests: Sequence[Request], with_drafts: bool) -> dict[int, list[Tally]]:
    """By the key of each of one advertiser's requests: this week and the next, or else its first week."""
    weeks: dict[tuple[Channel, date], list[Request]] = defaultdict(list)
    for request in requests:
        today = request.channel.clock.today()
        if request.last_day >= monday_of(today):
            first = monday_of(max(today, request.first_day))
            weeks[request.channel, first].append(request)
            if request.first_day <= today and first + timedelta(days=7) <= request.last_day:
                weeks[request.channel, first + timedelta(days=7)].append(request)
    found = defaultdict(list)
    for (channel, monday), shown in sorted(weeks.items(), key=lambda week: week[0][1]):
        for tally in week_of(channel, monday, advertisers=[shown[0].advertiser_id], with_drafts=with_drafts):
            if tally.request in shown:
                found[tally.request.pk].append(tally)
    return found
