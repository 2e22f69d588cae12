"""Airtime against fair shares: a channel's Fairness page, two advertisers side by side, and one's own."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scheduler.clock import ONE_DAY, monday_of
from scheduler.forms.airing import PairForm, PeriodForm
from scheduler.models import Advertiser, Channel, Outcome, Schedule
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.wording import amount, counted
from scheduler.workflows.airing.fairness import LEEWAY, Airtime, airtimes, dayparts_of, latest_weeks


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    form, context = _period(request, channel, PeriodForm)
    if days := context.get("days"):
        found = airtimes(days)
        sharing = sorted((each for each in found if each.takes_part), key=lambda each: -each.behind)
        only_promised = [each for each in found if each.promised and not each.takes_part]
        parts, fault = dayparts_of(found), _fault(sharing)
        context |= {
            "verdict": _verdict(sharing, fault),
            "fault": fault,
            "leeway": LEEWAY,
            "tallies": sharing + only_promised if sharing else [],
            "longest": max((each.reach for each in found), default=0),
            "dayparts": parts,
            "by_daypart": [(each, [each.by_daypart[part] for part in parts]) for each in found],
            "pair": PairForm(initial=form.cleaned_data),
        }
    return render(request, "airing/fairness/index.html", context)


@operators_only
def side_by_side(request: SignedIn, slug: str) -> HttpResponse:
    form, context = _period(request, get_object_or_404(Channel, slug=slug), PairForm)
    if form.is_valid():
        both = airtimes(context["days"], [form.cleaned_data["one"], form.cleaned_data["other"]])
        labels = dict(Outcome.choices) | {Outcome.UNCONFIRMED: "Unconfirmed or to come"}
        groups = {
            "Planned": [("In all", [each.whole for each in both])],
            "By daypart": [(part, [each.by_daypart[part] for each in both]) for part in dayparts_of(both)],
            "What is known to have aired": [
                (label, [each.by_outcome[outcome] for each in both]) for outcome, label in labels.items()
            ],
        }
        most, least = sorted(both, key=lambda each: -each.whole.seconds)
        context |= {"both": both, "groups": groups, "most": most, "least": least}
        context["lead"] = most.whole.seconds - least.whole.seconds
    return render(request, "airing/fairness/side_by_side.html", context)


def of_advertiser(advertiser: Advertiser, period: tuple[date, date] | None = None) -> list[dict[str, Any]]:
    """For each channel on which it shared airtime, in this period or else lately. It holds nobody else's."""
    asked = Schedule.objects.approved().for_lists().filter(pk__in=advertiser.shares.values("schedule"))
    days = defaultdict(list)
    within = asked.filter(date__range=period or latest_weeks(asked, date.max))
    if not advertiser.shares.filter(schedule__in=within, promised=False).exists():
        return []
    for schedule in within.prefetch_related("channel"):
        days[schedule.channel].append(schedule)
    cards = []
    for channel, own in days.items():
        (tally,) = airtimes(own, [advertiser])
        if tally.takes_part:
            parts = [(part, tally.by_daypart[part]) for part in dayparts_of([tally])]
            span = {"first": own[0].date, "last": own[-1].date}
            cards.append({"channel": channel, "tally": tally, "parts": parts, **span})
    return cards


def _period(request: SignedIn, channel: Channel, kind: type[PeriodForm]) -> tuple[PeriodForm, dict[str, Any]]:
    approved, today = channel.schedules.approved().for_lists(), channel.clock.today()
    month_before = today.replace(day=1) - ONE_DAY
    periods = {
        "Latest four weeks": latest_weeks(approved, today),
        "This week": (monday_of(today), monday_of(today) + 6 * ONE_DAY),
        "Last month": (month_before.replace(day=1), month_before),
    }
    first, last = periods["Latest four weeks"]
    usual = {"first": str(first), "last": str(last)}
    form = kind(initial=usual) if kind is PairForm and not request.GET else kind(usual | request.GET.dict())
    context: dict[str, Any] = {"channel": channel, "form": form, "periods": periods}
    if form.is_valid():
        first, last = form.cleaned_data["first"], form.cleaned_data["last"]
        context |= {"first": first, "last": last, "days": list(approved.filter(date__range=(first, last)))}
    return form, context


def _fault(sharing: Sequence[Airtime]) -> str:
    """What was unfair, if anything. One may be ahead by time that cost nobody else anything."""
    if behind := sum(each.is_behind for each in sharing):
        return f"{counted(behind, 'advertiser')} fell behind"
    if sum(max(0, each.behind) for each in sharing) > LEEWAY and sharing[-1].is_ahead:
        return f"{sharing[-1].advertiser} is {amount(sharing[-1].gap, 1)} ahead"
    return ""


def _verdict(sharing: Sequence[Airtime], fault: str) -> str:
    if not sharing:
        return "No airtime was shared out."
    verdict = f"Airtime was not shared evenly: {fault}." if fault else "Airtime was shared fairly."
    if (furthest := sharing[0]).behind > 0:
        return f"{verdict} Furthest behind is {furthest.advertiser}, by {amount(furthest.behind, 1)}."
    return f"{verdict} Nobody is behind."
