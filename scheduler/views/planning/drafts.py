"""One page for a change: the days that it affects, who gains and loses what, and approving them together."""

from collections.abc import Iterable
from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize

from scheduler.display_style import dated
from scheduler.models import Advertiser, Channel, Order, Status
from scheduler.views.common.access import SignedIn, operators_only
from scheduler.views.common.feedback import is_from_a_page, refusal_as_message
from scheduler.workflows.planning import out_of_date, queueing
from scheduler.workflows.review import approval, autopilot, lost_edits
from scheduler.workflows.review.cached_needs import agenda_of
from scheduler.workflows.review.gains import gains


@operators_only
def show(request: SignedIn, slug: str) -> HttpResponse:
    channel = get_object_or_404(Channel, slug=slug)
    if request.POST.get("action") == "approve":
        is_done = len(approve_ticked(request, channel)) and not agenda_of(channel).needs.drafts
        return redirect("today") if is_done else redirect(request.path)
    agenda = agenda_of(channel)
    needs = agenda.needs
    if request.POST.get("action") == "plan":
        with refusal_as_message(request):
            if dates := [day.date for day in needs.to_plan][: queueing.MOST_DAYS]:
                queueing.queue(channel, dates, by=request.user)
        return redirect(request.path)
    drafts = [] if needs.under_way else needs.drafts
    changed, undoing = gains(drafts), lost_edits.undone_by(drafts)
    overtaken = [day.change for day in needs.days if day.change]
    context = {
        "channel": channel,
        "needs": needs,
        "under_way": len(needs.under_way),
        "causes": out_of_date.causes_of(overtaken) if overtaken else "",
        "drafts": [(draft, agenda.reasons.get(draft, []), draft not in undoing) for draft in drafts],
        "gains": [gain for gain in changed if gain.is_news],
        "has_old_days": any(gain.before or gain.after for gain in changed),
        "has_new_days": any(gain.on_new_days for gain in changed),
        "unchanged": sum(not gain.is_news for gain in changed),
    }
    return render(request, "planning/drafts.html", context)


def after_a_change(
    request: SignedIn, channels: Iterable[Channel], otherwise: Advertiser | Order | str
) -> HttpResponse:
    """An operator who has changed days that are planned goes on to decide on them."""
    for channel in dict.fromkeys(channels) if request.user.is_operator and is_from_a_page(request) else ():
        needs = autopilot.plan_at_once(channel, request.user).needs
        if any(day.approved or day.newest for day in needs.to_plan):
            return redirect("drafts", channel.slug)
    return redirect(otherwise)


def approve_ticked(request: SignedIn, channel: Channel) -> list[date]:
    """Each ticked box names a draft and the state in which the page showed it. Returns their dates."""
    ticked = set(request.POST.getlist("draft"))
    ids = [key for text in ticked if (key := text.partition(":")[0]).isdecimal() and len(key) < 18]
    drafts = list(channel.schedules.for_lists().filter(pk__in=map(int, ids)))
    seen = [draft for draft in drafts if f"{draft.pk}:{draft.edits}" in ticked]
    refusals = {draft: approval.EDITED_MEANWHILE for draft in drafts if draft not in seen}
    waiting = [draft for draft in seen if draft.status != Status.APPROVED]
    refusals |= approval.approve_all(waiting, request.user)
    if count := len(drafts) - len(refusals):
        messages.success(request, f"Approved {count} day{pluralize(count)}.")
    for draft, cause in refusals.items():
        messages.error(request, f"{dated(draft.date)} was not approved. {cause}")
    if not drafts:
        messages.error(request, "Tick the days to approve.")
    return [draft.date for draft in drafts]
