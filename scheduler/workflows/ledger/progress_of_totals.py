"""A number in all reaches over weeks, so each of its weeks has to know of the others."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Case, Count, Max, Min, Sum, When

from scheduler.clock import LATEST, ONE_DAY, dates_from, monday_of
from scheduler.models import Channel, EarlierTerms, OrderedDay, Period, Request, Schedule, Slot, Status
from scheduler.workflows.ledger.ordered_vs_placed import tallies, versions_between
from scheduler.workflows.ledger.pace import Pace, Progress, Stretch, paces_of
from scheduler.workflows.ledger.request_week import Tally
from scheduler.workflows.station.day_inputs import asked_of, inputs_for


def add_progress(
    channel: Channel, weeks: Sequence[Tally], with_drafts: bool = False, instead: Iterable[Schedule] = ()
) -> None:
    """A coming day counts as it is planned if that is up to date. Any other is taken to keep the pace."""
    if not (paced := [(tally, tally.pace) for tally in weeks if tally.pace]):
        return
    today, first_monday = weeks[0].today, min(tally.monday for tally, _ in paced)
    now = today if monday_of(today) <= first_monday else first_monday  # a past week is planned as of then
    requests = [tally.request for tally, _ in paced]
    standing = _standing(channel, requests, with_drafts) | {version.date: version for version in instead}
    placed = _placed(requests, standing.values(), monday_of(now))
    planned_weeks = {monday_of(on) for on in standing if on >= now}
    for tally, pace in paced:
        own = placed[tally.request.pk]
        unplanned, later = dict[date, int](), pace.total - pace.until(now - ONE_DAY)
        for monday in planned_weeks | {tally.monday}:
            coming = {on: pace.on(on) for on in dates_from(monday, 7) if on >= now}
            later -= sum(coming.values())
            unplanned[monday] = _still_to_place(pace, monday, own[monday], coming.keys() - standing.keys())
        here = unplanned.pop(tally.monday)
        elsewhere = own.total() - own[tally.monday]
        tally.progress = Progress(
            pace.total, elsewhere, later + sum(unplanned.values()), own[tally.monday] + here
        )


def _still_to_place(pace: Pace, monday: date, placed: int, open_days: Collection[date]) -> int:
    """The week's planned days may already carry the part of its open ones, as when those are blocked out."""
    lacking = open_days and sum(map(pace.on, dates_from(monday, 7))) - placed
    return min(sum(map(pace.on, open_days)), max(0, lacking or 0))


def _standing(channel: Channel, requests: Sequence[Request], with_drafts: bool) -> dict[date, Schedule]:
    first = min(min(request.first_day, request.entered_on or date.max) for request in requests) - ONE_DAY
    approved, drafts = versions_between(
        channel, first, max(request.last_day for request in requests) + ONE_DAY
    )
    today, drafts = channel.clock.today(), drafts if with_drafts else {}
    coming = sorted({on for on in approved if on > today} | {on for on in drafts if on >= today})
    inputs = inputs_for(channel, coming) if coming else {}

    def current(found: dict[date, Schedule], since: date) -> dict[date, Schedule]:
        return {on: s for on, s in found.items() if on < since or inputs[on].is_basis_of(s)}

    return current(approved, today + ONE_DAY) | current(drafts, today)


def _placed(
    requests: Sequence[Request], versions: Iterable[Schedule], since: date
) -> dict[int, Counter[date]]:
    """By request and Monday. The weeks before `since` are counted together."""
    mondays = {version.pk: monday_of(version.date) for version in versions}
    recent = Case(
        When(schedule__in=[pk for pk, monday in mondays.items() if monday >= since], then="schedule")
    )
    slots = Slot.objects.filter(schedule__in=mondays, makes_good=None).order_by()
    slots = slots.filter(advertiser__in={request.advertiser_id for request in requests} - {None})
    placed: dict[int, Counter[date]] = defaultdict(Counter)
    for request_id, version, count in slots.values_list("request", recent).annotate(Count("pk")):
        if request_id:
            placed[request_id][mondays.get(version, date.min)] += count
    return placed


def with_whole_runs(channel: Channel, weeks: Sequence[Tally], runs: Collection[Request]) -> list[Tally]:
    """In place of their weeks, these requests get one tally each, since any slot can answer for any spot."""
    if not runs:
        return list(weeks)
    booked = OrderedDay.objects.filter(request__in=runs).aggregate(first=Min("date"), last=Max("date"))
    first = min(booked["first"] or date.max, *(request.first_day - ONE_DAY for request in runs))
    last = max(booked["last"] or date.min, *(request.last_day for request in runs))
    whole: dict[Request, Tally] = {}
    for week in tallies(
        channel, first, last, advertisers={r.advertiser_id for r in runs}, only_promises=True
    ):
        if week.request in runs and week.is_on_record:
            empty = replace(week, parts=[], ordered_days=[], approved=[])
            run = whole.setdefault(week.request, empty)
            run.weeks = (week.monday - run.monday).days // 7 + 1
            run.parts += week.parts
            run.ordered_days += week.ordered_days
            run.approved += week.approved
    return [*(week for week in weeks if week.request not in runs), *whole.values()]


def follow_change(channel: Channel, going_on: set[Request], before: set[Request]) -> None:
    """What has aired stays ordered, even if ahead of the pace. The rest is spread over what is left."""
    if not (runs := going_on | before):
        return
    today = channel.clock.today()
    paces = paces_of(channel, asked_of(channel, [today, LATEST], {run.advertiser_id for run in runs}))
    rows = OrderedDay.objects.filter(request__in=runs).values_list("request")
    booked = dict(rows.annotate(Sum("spots")))
    booked_today = dict(rows.filter(date=today).annotate(Sum("spots")))
    aired = _aired(channel, runs)
    for run in runs:
        pace, so_far = paces.get(run.pk), booked.get(run.pk, 0)
        in_all = run.spots_in_all if run in going_on else 0
        if ahead := aired[run.pk] - so_far if aired[run.pk] > max(in_all or 0, so_far) else 0:
            row = OrderedDay(request=run, date=today, spots=ahead, period=Period.RUN, weekly=0)
            row.length, row.promised = run.min_length, run.promised
            row.save()
        if pace:
            _pace_anew(pace, today, so_far - booked_today.get(run.pk, 0), so_far + ahead)


def _aired(channel: Channel, runs: Collection[Request]) -> Counter[int]:
    today = channel.clock.today()
    slots = Slot.objects.filter(request__in=runs, makes_good=None, schedule__status=Status.APPROVED)
    slots = slots.filter(advertiser__in={run.advertiser_id for run in runs}, schedule__date__lte=today)
    begun = slots.exclude(schedule__date=today, start__gt=channel.clock.day(today).seconds_gone())
    return Counter(dict(begun.order_by().values_list("request").annotate(Count("pk"))))


def _pace_anew(pace: Pace, today: date, before_today: int, with_today: int) -> None:
    """A stretch starts anew only if it does not join up with what was ordered before it."""
    so_far = before_today
    for stretch in pace.stretches:
        since = max(today, stretch.terms.holds[0])
        if stretch.until(since - ONE_DAY) != so_far:
            _start(stretch, since, so_far)
        if since == today and stretch.until(today) < with_today:
            _start(stretch, today + ONE_DAY, with_today)
        so_far = stretch.until(stretch.terms.holds[1])


def _start(stretch: Stretch, since: date, before: int) -> None:
    stretch.start_at(since, before)
    terms, pace = stretch.terms, {"paced_from": since, "ordered_before": before}
    if terms.holds[1] == date.max:
        Request.objects.filter(pk=terms.pk).update(**pace)
    else:
        EarlierTerms.objects.filter(request=terms.pk, until=terms.holds[1]).update(**pace)
