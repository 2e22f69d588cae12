"""Loading a playout log with nobody there to answer its questions."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.options import Ambiguous, Options
from scheduler.formats.tables.finding import NoHeader
from scheduler.models import Channel, DroppedLog, PlayoutFolder
from scheduler.wording import counted
from scheduler.workflows.airing.reconciling import NothingPlanned
from scheduler.workflows.files import loading

_ANSWERS = ("date_order", "encoding", "sheet", "guide_channel", "columns")


def options_for(log: DroppedLog, answers: Options) -> Options:
    return replace(answers, may_grow=True, begins_on=log.date_in_name)


def how_to_read(log: DroppedLog, content: bytes) -> tuple[Options, list[date]]:
    """With the dates of its rows. An operator's last answers count where it raises the same question."""
    channel, options = log.channel, options_for(log, Options())
    answers = PlayoutFolder.objects.filter(channel=channel).values_list("answers", flat=True).first() or {}
    while True:
        chosen = loading.recalled_columns("aired", channel, content, options) or options
        try:
            return chosen, loading.dates_of_log(channel, content, chosen)
        except Ambiguous as question:
            known: Any = answers.get(question.option)
            if question.option == "date_order":
                known = _order_of_a_fresh_log(log, content, chosen) or known
            if getattr(options, question.option) or known not in question.choices:
                raise
            options = replace(options, **{question.option: known})
        except NoHeader:
            if options.columns or not answers.get("columns"):
                raise
            columns, keep = (tuple(map(tuple, answers[name])) for name in ("columns", "keep"))
            options = replace(options, columns=columns, keep=keep)


def _order_of_a_fresh_log(log: DroppedLog, content: bytes, options: Options) -> str | None:
    """The one order of day and month in which it has its name's date, or else covers the last few days."""
    today, fitting = log.channel.clock.local(timezone.now()).date(), []
    likely = {log.date_in_name or log.answered_until, today, today - ONE_DAY}
    for order in ("dmy", "mdy"):
        with suppress(Refused):
            dates = loading.dates_of_log(log.channel, content, replace(options, date_order=order))
            if likely & set(dates) and max(dates) <= today:
                fitting.append(((max(dates) - min(dates)), order))
    return min(fitting)[1] if fitting else None  # a log's days follow each other


def load_date(channel: Channel, content: bytes, options: Options) -> tuple[str, str]:
    """Its question, if it raises one, and what it showed, if it was loaded."""
    try:
        if suspicion := loading.load("aired", channel, content, options, dry_run=True).suspicion:
            return suspicion, ""
        changes = loading.load("aired", channel, content, options)
    except NothingPlanned:
        return "", ""
    except Refused as refusal:
        return str(refusal), ""
    lacks = f"It lacks {counted(changes.in_doubt, 'spot')} that may have aired all the same."
    return lacks if changes.in_doubt else "", " ".join([f"{changes.headline}.", *changes.warnings[:1]])


def remember(channel: Channel, options: Options) -> bool:
    """Keeps an operator's answers for later logs, and says whether there were any."""
    answers = {name: getattr(options, name) for name in _ANSWERS if getattr(options, name)}
    if answers and (folder := PlayoutFolder.objects.select_for_update().filter(channel=channel).first()):
        folder.answers |= answers | ({"keep": options.keep} if options.columns else {})
        folder.save(update_fields=["answers"])
    return bool(answers)
