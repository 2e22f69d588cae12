"""Loading a file into a channel: all rows or none, and loading it twice changes nothing."""

from collections.abc import Callable

from django.db import transaction

from scheduler.formats.breaks import read_breaks
from scheduler.formats.requests import read_requests
from scheduler.models import Channel
from scheduler.workflows.channels import Changes, save_breaks
from scheduler.workflows.loading_requests import save_requests

LOADERS: dict[str, Callable[[Channel, bytes], Changes]] = {
    "breaks": lambda channel, content: save_breaks(channel, read_breaks(content)),
    "requests": lambda channel, content: save_requests(channel, read_requests(content)),
}


@transaction.atomic
def load(kind: str, channel: Channel, content: bytes, dry_run: bool = False) -> Changes:
    changes = LOADERS[kind](channel, content)
    transaction.set_rollback(dry_run)
    return changes
