"""Rows that load, but whose end looks mistyped. A programme wholly inside another is ordinary."""

from bisect import bisect_left
from itertools import accumulate, pairwise
from typing import NamedTuple

from scheduler.clock import DAY, HOUR


class Stretch(NamedTuple):
    """A row's time on air, in seconds."""

    start: int
    end: int
    row: int
    title: str
    wraps: bool  # its end reads no later than its start, so it was taken for the next day's


def find_backward_steps(stretches: list[Stretch]) -> list[str]:
    """Listings put the small hours under the evening's date, which makes such a row a day early."""
    return [
        f"Row {later.row}, “{later.title}”, follows row {earlier.row}, but its date puts it a day earlier. "
        "If it airs after midnight, give it the next date."
        for earlier, later in pairwise(stretches)
        if later.start < earlier.start
        and abs(later.start + DAY - earlier.end) <= 2 * HOUR
        and later.row > earlier.row
    ]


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
        if (first.start, first.end) == (stretch.start, stretch.end):
            warnings[stretch.row] = f"{name} is on at the same time as row {first.row}, “{first.title}”."
        elif stretch.wraps and mostly_taken:
            rows = f"row {first.row}" if first.row == last.row else f"rows {first.row} to {last.row}"
            warnings[stretch.row] = f"{name} ends the next day and runs over {rows} after it. Check its end."
        elif last.end > stretch.end:
            warnings.setdefault(stretch.row, f"{name} runs over the start of row {last.row}. Check its end.")
    return [warnings[row] for row in sorted(warnings)]
