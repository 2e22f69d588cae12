"""What the preview says of a table of requests, beside what it changes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from scheduler.formats import spelling
from scheduler.formats.reading.requests import RequestRows, Wanted
from scheduler.formats.tables.rows import Fault
from scheduler.models import Channel, Party, Request
from scheduler.wording import counted, spots_in_words, window_in_words
from scheduler.workflows.files.matching_requests import as_windows
from scheduler.workflows.ledger.order_totals import by_terms

MOST_TOTALS = 1000
_WINDOWS_SHOWN = 3

Lines = Sequence[tuple[Request, RequestRows]]


def describe(windows: Sequence[Wanted]) -> str:
    shown, more = map(window_in_words, as_windows(windows[:_WINDOWS_SHOWN])), len(windows) - _WINDOWS_SHOWN
    return ", ".join(shown) + (f" and {more} more" if more > 0 else "")


def warnings(channel: Channel, table: Iterable[RequestRows]) -> Iterator[str]:
    titles = set(map(str.casefold, channel.programmes.order_by().values_list("title", flat=True).distinct()))
    for rows in table:
        yield from rows.warnings
        for title, row in rows.programmes.items():
            if title.casefold() not in titles:
                cause = (
                    f"{channel} has no programme “{title}”, so this row gets no airtime until that "
                    "programme is in the guide."
                )
                yield str(Fault(row, "programme", cause))
        if spelling.looks_misread(length := rows.limits.values["min_length"]):
            cause = f"{spelling.write_length(length)}. {spelling.LONG_LENGTH}"
            yield str(Fault(rows.row, "min_length", cause))


def _spots(channel: Channel, request: Request, rows: RequestRows) -> int | None:
    return by_terms(request, list(as_windows(rows.windows)), channel.day_start)


def totals(channel: Channel, orders: Sequence[Lines]) -> Iterator[str]:
    """As the file has each order, from its first day."""
    for lines in orders[:MOST_TOTALS]:
        spots, first = [_spots(channel, *line) for line in lines], lines[0][0]
        parts = [spots_in_words(sum(filter(None, spots)))] if any(each is not None for each in spots) else []
        open_ended = [request for (request, _), own in zip(lines, spots, strict=True) if own is None]
        if any(request.number for request in open_ended):
            parts.append("a number on each day that its programme airs")
        if not all(request.number for request in open_ended):
            parts.append("no limit on the number of spots")
        in_lines = f", in {counted(len(lines), 'line')}" if len(lines) > 1 else ""
        order = Party(first.advertiser, first.campaign, first.advertiser.name)
        yield f"{order}: {', and '.join(parts)}{in_lines}"
    if len(orders) > MOST_TOTALS:
        yield f"And {len(orders) - MOST_TOTALS:,} more"


def totals_that_differ(channel: Channel, orders: Sequence[Lines]) -> Iterator[str]:
    """Where a row gives a total beside its number a day or a week."""
    stated, found = {}, Counter[int]()
    for request, rows in (line for lines in orders for line in lines):
        if rows.total and (spots := _spots(channel, request, rows)) is not None:
            stated[rows.row] = rows.total
            found[rows.row] += spots
    for row, total in stated.items():
        if found[row] != total:
            cause = (
                f"The row says {spots_in_words(total)} in all, but its days and number come to {found[row]}."
            )
            yield str(
                Fault(row, "spots_in_all", f"{cause} To order just that total, leave the other number empty.")
            )
