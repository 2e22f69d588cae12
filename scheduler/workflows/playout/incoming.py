"""Loading the logs that are dropped into `aired/`. One that raises a question waits for an operator."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from hashlib import sha256
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.errors import Refused
from scheduler.formats.options import MOST_BYTES, Ambiguous, Options
from scheduler.formats.tables.finding import NoHeader
from scheduler.habits import dated
from scheduler.models import Channel, DroppedLog, PlayoutFolder, Upload
from scheduler.wording import counted
from scheduler.workflows.airing.reconciling import NothingPlanned
from scheduler.workflows.files import loading

REMEMBERED_FOR = timedelta(days=30)
"""How long a log is known after its file has gone, which it may only seem to have."""

_UNFINISHED = re.compile(
    r"[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|swp))|thumbs\.db|desktop\.ini"
)
_ANSWERS = ("date_order", "encoding", "sheet", "columns", "keep")


class Inbox:
    def __init__(self) -> None:
        self._waited: set[str] = set()

    def load_new(self, channel: Channel, folder: Path) -> Iterator[str]:
        """Yields what could not be opened. A file that is changing gets one round to be finished."""
        with os.scandir(folder) as entries:
            files = {
                os.fsencode(entry.name).decode(errors="replace"): (Path(entry), _stamp(entry))
                for entry in entries
                if entry.is_file(follow_symlinks=False) and not _UNFINISHED.fullmatch(entry.name.lower())
            }
        known = {log.name: log for log in channel.dropped_logs.all()}
        for name, (path, stamp) in sorted(files.items()):
            log = known.get(name) or DroppedLog(channel=channel, name=name)
            if stamp == log.stamp:
                continue
            if name not in self._waited:
                self._waited.add(name)
                continue
            try:
                content = _read(path)
            except OSError as error:
                yield f"The log {name} cannot be opened: {error.strerror}."
                continue
            self._waited.remove(name)
            if content:
                _take_in(log, stamp, content)
        long_ago = timezone.now() - REMEMBERED_FOR
        gone = [log.pk for log in known.values() if log.name not in files and log.read_at < long_ago]
        channel.dropped_logs.filter(pk__in=gone, upload=None).delete()


def _stamp(entry: os.DirEntry[str]) -> str:
    status = entry.stat(follow_symlinks=False)
    return f"{status.st_size}-{status.st_mtime_ns}"


def _read(path: Path) -> bytes:
    """Others can write here, so the file may have become a link or a pipe. One byte too many is refused."""
    careful = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
    with open(path, "rb", opener=lambda name, flags: os.open(name, flags | careful)) as file:
        return file.read(MOST_BYTES + 1) or b""


def _take_in(log: DroppedLog, stamp: str, content: bytes) -> None:
    digest, has_grown = sha256(content).hexdigest(), sha256(content[: log.size]).hexdigest() == log.digest
    if log.stamp and digest == log.digest:  # it was only copied again
        DroppedLog.objects.filter(pk=log.pk).update(stamp=stamp)
        return
    before, log.date, log.asks_from = log.date if has_grown else None, None, None
    named = before or _date_in(log.name)
    try:
        options, dates = _how_to_read(log.channel, content, named)
        # What an earlier part has shown stands, so a long log is not gone through again for every new row.
        dates = [on for on in dates if not (before and log.stamp and on < before)]
        if not dates and not named:
            raise Refused("Neither its rows nor its name give its date. A name can hold one as YYYY-MM-DD.")
        _load(log, content, options, dates or list(filter(None, [named])))
    except Refused as refusal:
        log.date, log.is_read = named, False
        _ask(log, str(refusal), can_wait=not isinstance(refusal, Ambiguous | NoHeader))
    log.stamp, log.size, log.digest, log.read_at = stamp, len(content), digest, timezone.now()
    with transaction.atomic():
        _keep_copy(log, content if log.asks_from else None)
        log.save()


def _how_to_read(channel: Channel, content: bytes, named: date | None) -> tuple[Options, list[date]]:
    """An operator's last answers are used only where the file raises the question again."""
    answers = PlayoutFolder.objects.filter(channel=channel).values_list("answers", flat=True).first() or {}
    options, today = Options(may_grow=True), channel.clock.local(timezone.now()).date()
    likely = [named] if named else [today - ONE_DAY, today]  # one of these may settle 03/04/2027
    while True:
        chosen = loading.recalled_columns("aired", channel, content, options) or options
        try:
            return chosen, loading.dates_of_log(channel, content, chosen)
        except Ambiguous as question:
            if not getattr(options, question.option) and answers.get(question.option) in question.choices:
                options = replace(options, **{question.option: answers[question.option]})
            elif question.option == "date_order" and likely:
                options = replace(options, date=likely.pop())
            else:
                raise
        except NoHeader:
            if options.columns or not answers.get("columns"):
                raise
            columns, keep = (tuple(map(tuple, answers[name])) for name in ("columns", "keep"))
            options = replace(options, columns=columns, keep=keep)


def _date_in(name: str) -> date | None:
    if found := re.search(r"(?<!\d)(?:19[7-9]|2[01]\d)\d-\d\d-\d\d(?!\d)", name):
        with suppress(ValueError):
            return date.fromisoformat(found[0])
    return None


def _load(log: DroppedLog, content: bytes, options: Options, dates: list[date]) -> None:
    """A question about one date does not hold up the others."""
    log.result, log.is_read = "Nothing was planned on its date.", True
    for on in dates:
        question, result = _load_date(log.channel, content, replace(options, date=on))
        if not log.asks_from:
            log.date, log.result = on, f"{dated(on)}: {result}" if result else log.result
            if question:
                _ask(log, f"{dated(on)}: {question}")


def _load_date(channel: Channel, content: bytes, options: Options) -> tuple[str, str]:
    """Its question, if it raises one, and what it showed, if it was loaded."""
    try:
        if warnings := loading.load("aired", channel, content, options, dry_run=True).warnings:
            return warnings[0], ""
        changes = loading.load("aired", channel, content, options)
    except NothingPlanned:
        return "", ""
    except Refused as refusal:
        return str(refusal), ""
    lacks = f"It lacks {counted(changes.in_doubt, 'spot')} that may have aired all the same."
    return lacks if changes.in_doubt else "", f"{changes.headline}."


def _ask(log: DroppedLog, question: str, can_wait: bool = True) -> None:
    """The rest of today's log may yet answer it."""
    clock, now = log.channel.clock, timezone.now()
    today = clock.local(now).date()
    log.result, log.asks_from = question, now
    if can_wait and log.date == today:
        log.asks_from = clock.first_instant(datetime.combine(today + ONE_DAY, time()))


def _keep_copy(log: DroppedLog, content: bytes | None) -> None:
    """It keeps its address as it grows, since its preview may be open."""
    copy = Upload.objects.filter(pk=log.upload_id or 0)
    if content is None:
        copy.only("pk").delete()
        log.upload = None
    elif not copy.update(content=content):
        log.upload = log.channel.uploads.create(kind="aired", name=log.name, content=content)


@transaction.atomic
def learn_from(log: DroppedLog, options: Options) -> None:
    """An operator has loaded it so. The logs that could not be read are tried again with these answers."""
    folder = PlayoutFolder.objects.select_for_update().filter(channel=log.channel).first()
    if folder and (answers := {name: getattr(options, name) for name in _ANSWERS if getattr(options, name)}):
        folder.answers |= answers | ({"keep": options.keep} if options.columns else {})
        folder.save(update_fields=["answers"])
        log.channel.dropped_logs.filter(upload__isnull=False, is_read=False).update(stamp="")
    DroppedLog.objects.filter(pk=log.pk).update(date=options.date, result="An operator loaded it.")
