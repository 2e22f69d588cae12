"""A channel that runs itself: its days are planned ahead and, if it has chosen that, approved."""

import logging
from collections import Counter
from contextlib import suppress
from copy import copy

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, OuterRef

from scheduler import display_style
from scheduler.errors import Refused
from scheduler.models import Channel, Method, Schedule, Station, Status, User
from scheduler.models.schedules import Approval
from scheduler.workflows.ledger.excess import Excess
from scheduler.workflows.planning import queueing
from scheduler.workflows.planning.needs import LAST_CALL, ComingDay
from scheduler.workflows.review import approval
from scheduler.workflows.review.cached_needs import Agenda, State, agenda_of, agendas_of, states_of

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

    @display_style.following(Station.habits)
    def one_round(self) -> None:
        if not (channels := list(Channel.objects.filter(archived=False).exclude(plan_ahead=None))):
            return
        states = states_of(channels)
        for channel in channels:
            if self._is_time_for(channel, states[channel.pk]):
                try:
                    self._look_after(agendas_of([channel], states)[0])
                except (OperationalError, InterfaceError):
                    raise  # the database is away, so the next round tries again
                except Exception:
                    logger.exception("%r was not planned ahead.", channel.name)
                    self._quiet[channel.pk] = -MOST_ROUNDS  # the other channels go on meanwhile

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
        channel = agenda.channel
        if self._done.get(channel.pk) is agenda:
            return
        try:
            look_after(agenda)
        except Refused as refusal:
            logger.warning("%r was not planned ahead. %s", channel.name, refusal)
        self._done[channel.pk] = agenda
        self._entries[channel.pk] = states_of([channel])[
            channel.pk
        ].entries  # its own are no burst to wait for


def look_after(agenda: Agenda) -> None:
    """Take the next step. The days of one change are approved together, once all of them are planned."""
    channel, needs = agenda.channel, agenda.needs
    urgent = [day for day in needs.days if day.is_last_call and day.draft and not day.is_under_way]
    if channel.auto_approve and urgent:
        for day in urgent:
            _approve_in_any_case(agenda, day)
    elif not needs.under_way and not plan_ahead(agenda):
        _drop_replaced_drafts(channel)
        if channel.auto_approve:
            plain = [copy(draft) for draft in needs.drafts if draft not in agenda.reasons]
            approval.approve_all(plain, how=Approval.AUTOMATIC)


def plan_ahead(agenda: Agenda, by: User | None = None) -> bool:
    """Returns whether there was anything to plan. A day that was discarded or has failed is left at that."""
    wanted = [day for day in agenda.needs.days if day.is_wanted and not day.is_under_way]
    days = [day for day in wanted if not day.was_tried or _was_given_up_too_soon(agenda, day)]
    if not (days := days[: queueing.MOST_DAYS]):
        return False
    with transaction.atomic():
        channel = agenda.channel.lock()
        if states_of([channel])[channel.pk] == agenda.state:  # or another process has come first
            runs = queueing.queue(channel, [day.date for day in days], by=by)
            for day, run in zip(days, runs, strict=True):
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
    """With automatic approval, a discarded or failed day is tried again as it is about to begin."""
    return agenda.channel.auto_approve and day.is_last_call and _is_from_before_the_last_call(day, day.newest)


def _is_from_before_the_last_call(day: ComingDay, version: Schedule | None) -> bool:
    return bool(version and version.created_at < day.inputs.day.start - LAST_CALL)


def _approve_in_any_case(agenda: Agenda, day: ComingDay) -> None:
    if not day.draft:
        return
    draft = Schedule.objects.get(pk=day.draft.pk)
    reasons = " ".join(agenda.reasons.get(draft, ()))
    try:
        with transaction.atomic():
            approval.approve(
                draft, acknowledged=True, how=Approval.LAST_CALL if reasons else Approval.AUTOMATIC
            )
            if reasons:
                draft.note = f"It was approved because the day was about to begin. {reasons}"
                draft.save(update_fields=["note"])
    except Excess:  # it relies on drafts that wait, so the day is planned beside what is approved
        was_planned_alone = agenda.channel.schedules.filter(batch=draft.batch).count() <= 1
        if not was_planned_alone or _is_from_before_the_last_call(day, draft):
            queueing.queue(agenda.channel, [day.date])


@transaction.atomic
def _drop_replaced_drafts(channel: Channel) -> None:
    """Those that nobody has touched would only pile up in a day's History."""
    drafts = channel.lock().schedules.filter(status=Status.DRAFT)
    newer = drafts.filter(date=OuterRef("date"), version__gt=OuterRef("version"))
    old = drafts.filter(Exists(newer), edits=0, method=Method.BEST).values_list("pk", flat=True)
    queueing.drop(channel.schedules.filter(pk__in=list(old)), "A newer draft has replaced it.")
