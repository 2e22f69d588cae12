"""A channel that runs itself: its days are planned ahead and, if it has chosen that, approved."""

import logging
from collections import Counter
from contextlib import suppress
from copy import copy

from django.db import transaction
from django.db.models import Exists, OuterRef

from scheduler import habits
from scheduler.errors import Refused
from scheduler.models import Channel, Method, Schedule, Station, Status, User
from scheduler.models.schedules import Approval
from scheduler.workflows.ledger.weeks import Excess
from scheduler.workflows.planning import queueing
from scheduler.workflows.planning.needs import LAST_CALL, ComingDay
from scheduler.workflows.review import approval
from scheduler.workflows.review.agenda import Agenda, State, agenda_of, agendas_of, states_of

logger = logging.getLogger(__name__)

ROUND_SECONDS = 1
QUIET_ROUNDS, MOST_ROUNDS = 2, 30
"""It waits for a burst of changes to end, but not for ever."""


class Pilot:
    """Call `one_round` every so often. Several may run at once, in different processes."""

    def __init__(self) -> None:
        self._entries: dict[int, object] = {}
        self._quiet, self._waited = Counter[int](), Counter[int]()
        self._done: dict[int, Agenda] = {}

    @habits.following(Station.habits)
    def one_round(self) -> None:
        if not (channels := list(Channel.objects.filter(archived=False).exclude(plan_ahead=None))):
            return
        states = states_of(channels)
        for channel in channels:
            if self._is_time_for(channel, states[channel.pk]):
                try:
                    self._look_after(agendas_of([channel], states)[0])
                except Refused as refusal:
                    logger.warning("%r was not planned ahead. %s", channel.name, refusal)

    def _is_time_for(self, channel: Channel, state: State) -> bool:
        pk = channel.pk
        self._quiet[pk] = self._quiet[pk] + 1 if self._entries.get(pk) == state.entries else 0
        self._entries[pk] = state.entries
        self._waited[pk] += 1
        if self._waited[pk] < MOST_ROUNDS and (self._quiet[pk] < QUIET_ROUNDS or state.is_planning):
            return False
        self._waited[pk] = 0
        return True

    def _look_after(self, agenda: Agenda) -> None:
        if self._done.get(agenda.channel.pk) is not agenda:
            self._done[agenda.channel.pk] = agenda
            look_after(agenda)
            # Its own entries are no burst to wait for.
            self._entries[agenda.channel.pk] = states_of([agenda.channel])[agenda.channel.pk].entries


def look_after(agenda: Agenda) -> None:
    """Take the next step. The days of one change are approved together, once all of them are planned."""
    channel, needs = agenda.channel, agenda.needs
    if channel.auto_approve and (
        urgent := [d for d in needs.days if d.is_last_call and d.draft and not d.is_under_way]
    ):
        for day in urgent:
            _approve_in_any_case(agenda, day)
    elif not needs.under_way and not plan_ahead(agenda):
        _drop_replaced_drafts(channel)
        if channel.auto_approve:
            approval.approve_all(
                [copy(d) for d in needs.drafts if d not in agenda.reasons], how=Approval.AUTOMATIC
            )


def plan_ahead(agenda: Agenda, by: User | None = None) -> bool:
    """Returns whether there was anything to plan. A day that was discarded or has failed is left at that."""
    days = [day for day in agenda.needs.to_plan if not day.was_tried or _was_given_up_too_soon(agenda, day)]
    if not (days := days[: queueing.MOST_DAYS]):
        return False
    with transaction.atomic():
        channel = agenda.channel.lock()
        if states_of([channel])[channel.pk] == agenda.state:  # or another process has come first
            for day, run in zip(
                days, queueing.queue(channel, [day.date for day in days], by=by), strict=True
            ):
                Schedule.objects.filter(pk=run.pk).update(tried_with=day.circumstances)
    return True


def plan_at_once(channel: Channel, by: User) -> Agenda:
    """For an operator who has just changed something, and waits to see what follows."""
    agenda = agenda_of(channel)
    if channel.plan_ahead:
        with suppress(Refused):
            plan_ahead(agenda, by)
    return agenda


def _was_given_up_too_soon(agenda: Agenda, day: ComingDay) -> bool:
    """With automatic approval, a day whose draft was discarded gets another as it is about to begin."""
    return agenda.channel.auto_approve and day.is_last_call and _is_from_before_the_last_call(day, day.newest)


def _is_from_before_the_last_call(day: ComingDay, version: Schedule | None) -> bool:
    return bool(version and version.created_at < day.inputs.day.start - LAST_CALL)


def _approve_in_any_case(agenda: Agenda, day: ComingDay) -> None:
    if not day.draft:
        return
    reasons, draft = " ".join(agenda.reasons.get(day.draft, ())), Schedule.objects.get(pk=day.draft.pk)
    try:
        with transaction.atomic():
            approval.approve(
                draft, acknowledged=True, how=Approval.LAST_CALL if reasons else Approval.AUTOMATIC
            )
            if reasons:
                draft.note = f"It was approved because the day was about to begin. {reasons}"
                draft.save(update_fields=["note"])
    except Excess:  # it relies on drafts that wait, so the day is planned beside what is approved
        if agenda.channel.schedules.filter(batch=draft.batch).count() > 1 or _is_from_before_the_last_call(
            day, draft
        ):
            queueing.queue(agenda.channel, [day.date])


@transaction.atomic
def _drop_replaced_drafts(channel: Channel) -> None:
    """Those that nobody has touched would only pile up in a day's History."""
    drafts = channel.lock().schedules.filter(status=Status.DRAFT)
    newer = drafts.filter(date=OuterRef("date"), version__gt=OuterRef("version"))
    old = drafts.filter(Exists(newer), edits=0, method=Method.BEST).values_list("pk", flat=True)
    queueing.drop(channel.schedules.filter(pk__in=list(old)), "A newer draft has replaced it.")
