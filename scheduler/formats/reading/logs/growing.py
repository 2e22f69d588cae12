"""A log that may still be growing, or be half-copied. Its last line may be only the start of one.

A last line without a line ending counts only if every cell looks whole, and proves only that a spot aired.
A finished line that reports a failure counts at once.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from scheduler.errors import Refused
from scheduler.formats.cells import cell_at
from scheduler.formats.reading.logs.log import Entry, Log, is_a_flag, may_tell_of_failure, shape_of
from scheduler.formats.tables.headers import labels
from scheduler.formats.tables.table import Table

_LEFT_OUT = "The last line has no line ending and may be unfinished, so it is left out."


def read_so_far(text: str, read: Callable[[str], Log]) -> Log:
    """The finished lines are read alone, so that an unfinished one changes nothing that they say."""
    end = max(text.rfind("\n"), text.rfind("\r")) + 1
    if not end:
        raise Refused("The log has no finished line yet.")
    log = read(text[:end])
    if not text[end:].strip():
        return log
    with suppress(Refused):
        whole = read(text)
        if len(whole.entries) == len(log.entries) + 1 and whole.last_row_looks_whole:
            log.entries.append(replace(whole.entries[-1], is_unfinished=True))
            return log
    log.notes.append(_LEFT_OUT)
    return log


def ends_whole(table: Table) -> bool:
    """Whether the last row has every cell, and its last one is unlikely to be the start of a longer one.

    A time or a cart has to have the shape of an earlier one, and a status has to be the same as one.
    """
    if len(table.lines) < 2 or len(last := table.lines[-1]) < len(table.headings):
        return False
    heading = labels(table.headings)[-1]
    column = next((name for name, own in table.read_as.items() if own == heading), "")
    is_shaped = column in ("time", "date", "code")
    is_status = column in ("", "played") and may_tell_of_failure(heading) and is_a_flag(last[-1])
    *others, own = (cell_at(cells, len(last) - 1) for cells in table.lines)
    if is_shaped:
        others, own = list(map(shape_of, others)), shape_of(own)
    if (is_shaped or is_status) and own not in others:
        return False
    return not any(other != own and other.startswith(own) for other in others)


def is_in_order(entries: Sequence[Entry]) -> bool:
    """From the earliest to the latest, or the other way."""
    return _ascends(entries) or _ascends(reversed(entries))


def _ascends(entries: Iterable[Entry]) -> bool:
    reached: datetime | None = None
    for entry in entries:
        if not (reached := next((at for at in entry.instants if not reached or at >= reached), None)):
            return False
    return True
