"""Loading a file into a channel: all rows or none, and loading it twice changes nothing."""

from collections.abc import Callable

from django.db import transaction

from scheduler.formats.breaks import read_breaks
from scheduler.formats.programmes import read_programmes
from scheduler.formats.reading import Options, check_size
from scheduler.formats.requests import read_requests
from scheduler.models import Channel
from scheduler.workflows import trail
from scheduler.workflows.changes import Changes
from scheduler.workflows.channels import save_breaks
from scheduler.workflows.loading_requests import save_requests
from scheduler.workflows.programmes import save_programmes

LOADERS: dict[str, Callable[[Channel, bytes, Options], Changes]] = {
    "breaks": lambda channel, content, options: save_breaks(channel, read_breaks(content, options)),
    "requests": lambda channel, content, options: save_requests(channel, read_requests(content, options)),
    "programmes": lambda channel, content, options: save_programmes(
        channel, read_programmes(content, channel.clock, options)
    ),
}


@transaction.atomic
def load(
    kind: str, channel: Channel, content: bytes, options: Options | None = None, dry_run: bool = False
) -> Changes:
    check_size(content)
    changes = LOADERS[kind](channel, content, options or Options())
    if kind != "breaks":  # which are noted however they are saved
        trail.note_batch(kind.capitalize(), changes, channel)
    transaction.set_rollback(dry_run)
    return changes
