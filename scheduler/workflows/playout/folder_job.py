"""The periodic job that looks after every channel's playout folder."""

import logging
import os
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from scheduler import display_style
from scheduler.errors import Refused
from scheduler.models import Channel, PlayoutFolder, Station
from scheduler.wording import a_few
from scheduler.workflows.playout import folder_contents, replacing_files
from scheduler.workflows.playout.dropped_logs import Inbox

logger = logging.getLogger(__name__)

ROUND_SECONDS = 5
REPORTS_EVERY = timedelta(minutes=1)
MOST_NAMED = 3


@dataclass
class _Memory:
    """It only spares work. All that has to outlive the process is in the folder or the database."""

    sources: str = ""
    wanted: folder_contents.Outgoing = field(default_factory=lambda: folder_contents.Outgoing([]))
    settled: object = None
    inbox: Inbox = field(default_factory=Inbox)


class Keeper:
    def __init__(self) -> None:
        self._memories = defaultdict[int, _Memory](_Memory)
        self._has_begun = False

    @display_style.following(Station.habits)
    def one_round(self) -> None:
        if root := settings.PLAYOUT_FOLDER:
            for channel in Channel.objects.all():
                try:
                    self._look_after(channel, root)
                except Exception:  # the other channels go on, and Today tells of this one in time
                    logger.exception("The playout folder of %s could not be kept up.", channel.slug)
        elif not self._has_begun:
            PlayoutFolder.objects.all().delete()
        self._has_begun = True

    def _look_after(self, channel: Channel, root: Path) -> None:
        folder, memory, troubles = root / channel.slug, self._memories[channel.pk], list[str]()
        if channel.archived and not os.path.isdir(folder):  # noqa: PTH112 (this one raises nothing)
            return
        row, _ = PlayoutFolder.objects.get_or_create(channel=channel, defaults={"slug": channel.slug})
        try:
            with replacing_files.opened(folder) as is_mine:
                if not is_mine:
                    return
                try:
                    troubles += _write(channel, folder, memory)
                finally:  # logs still load from a disk that is full
                    if not channel.archived:
                        troubles += memory.inbox.load_new(channel, folder / replacing_files.AIRED)
            _leave_old_folder(row, channel, root)
        except OSError as error:
            cause = error.strerror if os.path.isdir(root) else f"{root} is missing"  # noqa: PTH112
            troubles.insert(0, f"Fairslot cannot use {folder}: {cause}. It keeps trying.")
        except Refused as refusal:
            troubles.insert(0, str(refusal))
        _report(row, troubles=troubles, warnings=memory.wanted.warnings, last_day=memory.wanted.last_day)


def _write(channel: Channel, folder: Path, memory: _Memory) -> list[str]:
    now = timezone.now()
    if (sources := folder_contents.digest_of_sources(channel, now)) != memory.sources:
        memory.wanted = folder_contents.outgoing(Channel.objects.get(pk=channel.pk), now)
        # If they changed meanwhile, this is a mixture of two states, and the next round mends it.
        memory.sources = sources if sources == folder_contents.digest_of_sources(channel, now) else ""
        memory.settled = None
    if memory.settled != (folder, set(folder.iterdir())):
        (mirror := replacing_files.Mirror(folder)).hold(memory.wanted.bundles)
        if names := list(dict.fromkeys(mirror.in_the_way)):
            advice = "Fairslot did not write them as they are, so it will not replace them. Move them away."
            return [
                f"These files are in the way: {a_few(names, MOST_NAMED)}. {advice}",
                *memory.wanted.left_out,
            ]
        present = set(folder.iterdir())
        # On a disk that ignores case, removing `a.wav` can take the `A.wav` that follows it.
        if all(folder / name in present for bundle in memory.wanted.bundles for name in bundle.audio):
            memory.settled = folder, present
    return memory.wanted.left_out


def _leave_old_folder(row: PlayoutFolder, channel: Channel, root: Path) -> None:
    """After a channel's short name has changed, a player must not go on with days that nobody keeps up."""
    if row.slug == channel.slug:
        return
    old = root / row.slug
    if old.is_dir() and not old.samefile(root / channel.slug) and not Channel.objects.filter(slug=row.slug):
        with replacing_files.opened(old):
            replacing_files.Mirror(old).hold([])
    PlayoutFolder.objects.filter(pk=row.pk).update(slug=channel.slug)


def _report(row: PlayoutFolder, **state: object) -> None:
    now = timezone.now()
    if abs(now - row.seen_at) > REPORTS_EVERY or any(getattr(row, name) != state[name] for name in state):
        PlayoutFolder.objects.filter(pk=row.pk).update(seen_at=now, **state)
