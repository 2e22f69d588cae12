"""An operator's choice of a table's columns and rows, remembered for files with the same headings."""

from dataclasses import replace

from scheduler.formats.options import Options
from scheduler.models import Channel
from scheduler.workflows.files.loading import outline_of

RECALLED = "The columns and rows are chosen as they were for the last file with these headings."


def recalled(kind: str, channel: Channel, content: bytes, options: Options) -> Options | None:
    """The options with the remembered choice, if there is one."""
    choices = channel.column_choices.filter(kind=kind)
    if not choices.exists() or not (headings := _digest(kind, channel, content, options)):
        return None
    if not (choice := choices.filter(headings=headings).first()):
        return None
    return replace(options, columns=tuple(map(tuple, choice.columns)), keep=tuple(map(tuple, choice.keep)))


def remember(kind: str, channel: Channel, content: bytes, options: Options) -> None:
    if headings := _digest(kind, channel, content, options):
        choice = {"columns": options.columns, "keep": options.keep}
        channel.column_choices.update_or_create(kind=kind, headings=headings, defaults=choice)


def _digest(kind: str, channel: Channel, content: bytes, options: Options) -> str | None:
    """Tables without a header have nothing to be known by."""
    found = outline_of(kind, channel, content, replace(options, columns=(), keep=()), rows=0)
    return found.digest if found and found.has_header else None
