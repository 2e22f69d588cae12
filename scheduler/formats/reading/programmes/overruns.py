"""Rows that load, but whose end looks mistyped. A programme wholly inside another is ordinary."""

from bisect import bisect_left
from itertools import accumulate
from typing import NamedTuple


class Stretch(NamedTuple):
    """A row's time on air, in seconds."""

    start: int
    end: int
    row: int
    title: str
    wraps: bool  # its end reads no later than its start, so it was taken for the next day's


def find_overruns(stretches: list[Stretch]) -> list[str]:
    ordered = sorted(stretches, key=lambda stretch: (stretch.start, -stretch.end))
    starts = [stretch.start for stretch in ordered]
    aired = [0, *accumulate(stretch.end - stretch.start for stretch in ordered)]
    warnings: dict[int, str] = {}
    for index, stretch in enumerate(ordered):
        past = bisect_left(starts, stretch.end)
        if past <= index + 1:
            continue
        first, last = ordered[index + 1], ordered[past - 1]
        name = f"Row {stretch.row}, “{stretch.title}”,"
        mostly_taken = 2 * (aired[past] - aired[index + 1]) > stretch.end - stretch.start
        if stretch.wraps and mostly_taken:
            rows = f"row {first.row}" if first.row == last.row else f"rows {first.row} to {last.row}"
            warnings[stretch.row] = f"{name} ends the next day and runs over {rows} after it. Check its end."
        elif last.end > stretch.end:
            warnings.setdefault(stretch.row, f"{name} runs over the start of row {last.row}. Check its end.")
    return [warnings[row] for row in sorted(warnings)]
