"""Loading a file into a channel: all rows or none, and loading it twice changes nothing."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import NamedTuple, TypeVar

from scheduler.errors import Refused
from scheduler.formats.archives import unpacked
from scheduler.formats.options import Options, check_size
from scheduler.formats.reading.advertisements import ADVERTISEMENTS, read_advertisements
from scheduler.formats.reading.breaks import BREAKS, read_breaks
from scheduler.formats.reading.logs import dates_in_log, is_log_table, read_log
from scheduler.formats.reading.logs.table import LOGS
from scheduler.formats.reading.programmes import read_programmes, reader_of
from scheduler.formats.reading.programmes.columns import PROGRAMMES
from scheduler.formats.reading.programmes.table import read_programme_table
from scheduler.formats.reading.request_columns import REQUESTS
from scheduler.formats.reading.requests import read_requests
from scheduler.formats.tables.headers import Kind
from scheduler.formats.tables.table import ROWS_SEEN, Outline, Table, outline
from scheduler.models import Channel
from scheduler.workflows.airing.reconciling import work_out_log
from scheduler.workflows.files.loading_advertisements import work_out_advertisements
from scheduler.workflows.files.loading_programmes import work_out_programmes
from scheduler.workflows.files.loading_requests import by_name, namesakes_among, work_out_requests
from scheduler.workflows.saving import batches
from scheduler.workflows.saving.batches import Batch, Snapshot, Summary, WorkOut
from scheduler.workflows.station.breaks import work_out_breaks

T = TypeVar("T")

RECALLED = "The columns and rows are chosen as they were for the last file with these headings."


# Each loader keeps what it has read, so that a batch can be worked out again without a second reading.


def _breaks(content: bytes, options: Options) -> WorkOut:
    return _of_table(cache(partial(read_breaks, content, options)), work_out_breaks)


def _requests(content: bytes, options: Options) -> WorkOut:
    read = cache(partial(read_requests, content, options))

    def work_out(snapshot: Snapshot) -> Batch:
        advertisers = by_name(snapshot)
        requests, table = read(namesakes_among(advertisers))
        is_part = bool(table.leftovers.left_out or table.leftovers.cancelled)
        return _with_remarks(work_out_requests(snapshot, advertisers, requests, is_part), table)

    return work_out


def _programmes(content: bytes, options: Options) -> WorkOut:
    read = cache(partial(read_programmes, content, options=options))
    return lambda snapshot: work_out_programmes(snapshot, read(snapshot.channel.clock))


def _advertisements(content: bytes, options: Options) -> WorkOut:
    return _of_table(cache(partial(read_advertisements, content, options)), work_out_advertisements)


def _aired(content: bytes, options: Options) -> WorkOut:
    if not (on := options.date):
        raise Refused("A playout log is loaded for one calendar date. Give it with --date.")
    read = cache(partial(read_log, content, on=on, options=options))
    return lambda snapshot: work_out_log(snapshot, read(snapshot.channel.clock), on)


def _of_table(read: Callable[[], tuple[T, Table]], work_out_rows: Callable[[Snapshot, T], Batch]) -> WorkOut:
    def work_out(snapshot: Snapshot) -> Batch:
        rows, table = read()
        return _with_remarks(work_out_rows(snapshot, rows), table)

    return work_out


def _with_remarks(batch: Batch, table: Table) -> Batch:
    batch.changes.notes[:0] = table.notes
    batch.changes.warnings[:0] = table.warnings
    return batch


class Loader(NamedTuple):
    read: Callable[[bytes, Options], WorkOut]
    table: Kind
    is_table: Callable[[bytes, Options], bool] = lambda *_: True


LOADERS = {
    "breaks": Loader(_breaks, BREAKS),
    "requests": Loader(_requests, REQUESTS),
    "programmes": Loader(
        _programmes, PROGRAMMES, lambda content, _: reader_of(content) is read_programme_table
    ),
    "advertisements": Loader(_advertisements, ADVERTISEMENTS),
    "aired": Loader(_aired, LOGS, is_log_table),
}


def _opened(channel: Channel, content: bytes, options: Options) -> tuple[bytes, Options]:
    check_size(content)
    return unpacked(content, options.sheet), replace(options, time_zone=channel.time_zone)


def outline_of(
    kind: str, channel: Channel, content: bytes, options: Options, rows: int = ROWS_SEEN
) -> Outline | None:
    """None if the file is no table, or cannot be read that far. Loading it says why."""
    try:
        file, loader = _opened(channel, content, options), LOADERS[kind]
        return outline(*file, loader.table, rows) if loader.is_table(*file) else None
    except Refused:
        return None


def load(
    kind: str, channel: Channel, content: bytes, options: Options | None = None, dry_run: bool = False
) -> Summary:
    loader = LOADERS[kind].read(*_opened(channel, content, options or Options()))

    def work_out(snapshot: Snapshot) -> Batch:
        snapshot.channel.refuse_if_archived()
        batch = loader(snapshot)
        return batch._replace(writes=[]) if batch.changes.is_empty else batch

    return batches.preview(channel, work_out) if dry_run else batches.save(channel, work_out)


def dates_of_log(channel: Channel, content: bytes, options: Options) -> list[date]:
    opened, options = _opened(channel, content, options)
    return dates_in_log(opened, channel.clock, options)


def recalled_columns(kind: str, channel: Channel, content: bytes, options: Options) -> Options | None:
    """The options with the remembered choice, if there is one."""
    choices = channel.column_choices.filter(kind=kind)
    if not choices.exists() or not (headings := _digest_of_headings(kind, channel, content, options)):
        return None
    if not (choice := choices.filter(headings=headings).first()):
        return None
    return replace(options, columns=tuple(map(tuple, choice.columns)), keep=tuple(map(tuple, choice.keep)))


def remember_columns(kind: str, channel: Channel, content: bytes, options: Options) -> None:
    """Keep an operator's choice of a table's columns and rows, for files with the same headings."""
    if headings := _digest_of_headings(kind, channel, content, options):
        choice = {"columns": options.columns, "keep": options.keep}
        channel.column_choices.update_or_create(kind=kind, headings=headings, defaults=choice)


def _digest_of_headings(kind: str, channel: Channel, content: bytes, options: Options) -> str | None:
    """Tables without a header have nothing to be known by."""
    found = outline_of(kind, channel, content, replace(options, columns=(), keep=()), rows=0)
    return found.digest if found and found.has_header else None
