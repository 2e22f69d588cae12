"""Watching `aired/` for logs, and keeping those that raise a question until an operator has answered it."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from hashlib import sha256
from pathlib import Path

from django.db import transaction
from django.db.models import Count, Max
from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.display_style import dated
from scheduler.errors import Refused
from scheduler.formats.options import MOST_BYTES, Ambiguous, Options
from scheduler.formats.tables.finding import NoHeader
from scheduler.models import Channel, DroppedLog, Play, Upload
from scheduler.workflows.playout import reading_logs

REMEMBERED_FOR = timedelta(days=30)
"""How long a log is known after its file has gone, which it may only seem to have."""

_UNFINISHED = re.compile(
    r"[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|swp))|thumbs\.db|desktop\.ini"
)


class Inbox:
    def __init__(self) -> None:
        self._waited: set[str] = set()
        self._outcomes: dict[int, object] = {}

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
        self._reconsider(channel)
        long_ago = timezone.now() - REMEMBERED_FOR
        gone = [log.pk for log in known.values() if log.name not in files and log.read_at < long_ago]
        channel.dropped_logs.filter(pk__in=gone, upload=None).delete()

    def _reconsider(self, channel: Channel) -> None:
        """Another log, or a person's marks, may have settled a question about a date."""
        for log in channel.dropped_logs.waiting().filter(is_read=True):
            on = log.date or date.min + ONE_DAY
            plays = Play.objects.filter(
                slot__schedule__channel=channel, slot__schedule__date__range=(on - ONE_DAY, on)
            )
            outcomes = log.digest, plays.aggregate(Count("pk"), Max("pk"))
            if self._outcomes.get(log.pk) != outcomes and log.upload:
                self._outcomes[log.pk] = outcomes
                _load(log, bytes(log.upload.content))


def _stamp(entry: os.DirEntry[str]) -> str:
    status = entry.stat(follow_symlinks=False)
    return f"{status.st_size}-{status.st_mtime_ns}"


def _read(path: Path) -> bytes:
    """Others can write here, so the file may have become a link or a pipe. One byte too many is refused."""
    careful = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
    with open(path, "rb", opener=lambda name, flags: os.open(name, flags | careful)) as file:
        return file.read(MOST_BYTES + 1) or b""


def _take_in(log: DroppedLog, stamp: str, content: bytes) -> None:
    digest, clock = sha256(content).hexdigest(), log.channel.clock
    if log.stamp and digest == log.digest:  # it was only copied again
        DroppedLog.objects.filter(pk=log.pk).update(stamp=stamp)
        return
    if sha256(content[: log.size]).hexdigest() != log.digest:
        log = _replaced(log)
    elif digest != log.digest and not log.is_dated and log.date and log.date < clock.today():
        log.date = None  # an operator gave that date, and the new rows may be of a later one
    log.stamp, log.size, log.digest, log.read_at = stamp, len(content), digest, timezone.now()
    _load(log, content)


@transaction.atomic
def _replaced(log: DroppedLog) -> DroppedLog:
    """The row for other content under its name. An earlier day's log that still waits keeps its copy."""
    local, name = log.channel.clock.local, log.name
    if log.upload_id and not log.date_in_name and local(log.read_at).date() < local(timezone.now()).date():
        log.name = f"{name[:200]} (until {local(log.read_at):%d %b %Y %H:%M:%S})"
        log.save(update_fields=["name"])
        return DroppedLog(channel=log.channel, name=name)
    Upload.objects.filter(pk=log.upload_id or 0).only("pk").delete()  # its preview shows other rows
    log.upload, log.date, log.is_read = None, None, False
    return log


def _load(log: DroppedLog, content: bytes) -> None:
    since, log.asks_from = log.date if log.is_read else None, None
    try:
        options, dates = reading_logs.how_to_read(log, content)
        log.is_dated = bool(dates or log.date_in_name)
        if not (dates := dates or list(filter(None, [log.date_in_name or log.date]))):
            raise Refused("Neither its rows nor its name give its date. A name can hold one as YYYY-MM-DD.")
    except Refused as refusal:
        log.date, log.is_read = log.date_in_name or log.date, False
        _ask(log, str(refusal), can_wait=not isinstance(refusal, Ambiguous | NoHeader))
    else:
        # What an earlier part has shown stands, so a long log is not gone through again for every new row.
        _load_dates(log, content, options, [on for on in dates if on >= (since or on)])
    with transaction.atomic():
        _keep_copy(log, content if log.asks_from else None)
        log.result = log.result.replace("\0", "")
        log.save()


def _load_dates(log: DroppedLog, content: bytes, options: Options, dates: list[date]) -> None:
    """It asks about one date at a time, and that holds up no other."""
    today = log.channel.clock.local(timezone.now()).date()
    log.result, log.is_read = "Nothing was planned on its date.", True
    for on in [on for on in dates if on <= today] or dates[:1]:
        question, result = reading_logs.load_date(log.channel, content, replace(options, date=on))
        if log.asks_from or not (question or result):
            continue
        log.date, log.result = on, f"{dated(on)}: {result or question}"
        if question and on > (log.answered_until or date.min):
            _ask(log, f"{dated(on)}: {question}")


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
def answer(log: DroppedLog, loaded_with: Options | None) -> None:
    """An operator has loaded it, or has said to stop asking. Its other dates are then gone through again."""
    on = loaded_with.date if loaded_with else log.date
    if loaded_with and reading_logs.remember(log.channel, loaded_with):
        log.channel.dropped_logs.filter(upload__isnull=False, is_read=False).update(stamp="")
    Upload.objects.filter(pk=log.upload_id or 0).only("pk").delete()
    if loaded_with or log.is_read:
        answered = on if on and on <= log.channel.clock.local(timezone.now()).date() else log.answered_until
        again = {"stamp": ""} if answered == on else {}
        DroppedLog.objects.filter(pk=log.pk).update(date=on, answered_until=answered, **again)
