"""A log that is laid out for printing, with spaces to keep its columns in line."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from scheduler.errors import Refused

Span = tuple[int, int]

PAGE_NUMBER = re.compile(r"(?i)\bpage:? *\d+(?: ?(?:of|/) ?\d+|\W*$)")
FOOTER = re.compile(
    r"(?i)\W*(?:(?:sub|grand )?totals?(?:(?: \w+)?:| time| length| duration)"
    r"|printed(?::| on\b| at\b| by\b| \d))"
)
_TIMES = [re.compile(r"\d:\d\d"), re.compile(r"(?<![\d.])\d\d(?:\.\d\d\.|\d\d)\d\d(?!\d)")]
_RULE = re.compile(r" *[-=_─═]{2,}(?:[ +]+[-=_─═]+)+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_NUMBER = re.compile(r"\b\d+\b")
_SAMPLE = 500  # lines
_WIDEST, _SLIGHTLY = 1000, 4  # characters


def records(lines: Sequence[str], knows: Callable[[str], bool]) -> Iterator[list[str]]:
    """Each line's cells, or nothing if the text has no such columns. `knows` tells a column's heading."""
    head = list(map(_as_printed, lines[:_SAMPLE]))
    if max(map(len, head), default=0) > _WIDEST or not (is_row := _row_test(head)):
        return
    place = _header_at(head, is_row, knows)
    rows = list(filter(is_row, head[place or 0 :]))
    if place is None:
        header, spans = "", _filled(rows)
    elif _RULE.fullmatch(head[place + 1]):
        header, spans = head[place], [run.span() for run in re.finditer(r"[^ +]+", head[place + 1])]
    else:
        header, spans = head[place], _headed(head[place], rows, knows)
    starts = [0]
    for (_, earlier), (start, end) in pairwise(spans):
        starts.append(_start(starts[-1], range(start, earlier, -1), end, rows))
    for number, line in enumerate(map(_as_printed, lines) if len(starts) > 1 else (), start=1):
        cells = _cells(line, starts)
        if line != header and not (number > (place or 0) and is_row(line)):
            phrases = _PHRASE.findall(line)  # a heading, unless it is a row that lacks its first time
            cells = cells if len(phrases) > 1 and list(filter(None, cells or ())) == phrases else phrases
        if cells is None:
            raise Refused(f"Row {number} does not keep to the columns of the others: “{line[:100]}”.")
        yield cells


def _as_printed(line: str) -> str:
    return line.replace("\f", "").replace("\xa0", " ").expandtabs().rstrip()


def _row_test(lines: Sequence[str]) -> Callable[[str], bool] | None:
    """A row has a time where most lines have theirs. `9:00` may stand one place from `10:00`."""
    for time in _TIMES:
        if places := Counter(place for line in lines for place in _places(time, line)[:1]):
            usual = max(reversed(places), key=places.__getitem__)
            break
    else:
        return None
    return lambda line: any(abs(place - usual) <= 1 for place in _places(time, line))


def _places(time: re.Pattern[str], line: str) -> list[int]:
    return (
        [] if PAGE_NUMBER.search(line) or FOOTER.match(line) else [at.start() for at in time.finditer(line)]
    )


def _header_at(
    lines: Sequence[str], is_row: Callable[[str], bool], knows: Callable[[str], bool]
) -> int | None:
    """Of the lines without numbers that have rows below them, the one most like a header."""
    last_row = max(place for place, line in enumerate(lines) if is_row(line))
    likeness = {}
    for place, line in enumerate(lines[:last_row]):
        if re.search(r"[^\W_]", line) and not _NUMBER.search(line):
            phrases, is_ruled = _PHRASE.findall(line), bool(_RULE.fullmatch(lines[place + 1]))
            known = max(sum(map(knows, phrases)), sum(map(knows, line.split())))
            if is_ruled or len(phrases) > 1 or known > 1:
                likeness[place] = len(phrases) > 1, known, is_ruled, len(phrases)
    return max(likeness, key=likeness.__getitem__, default=None)


def _headed(header: str, rows: Sequence[str], knows: Callable[[str], bool]) -> list[Span]:
    """One space parts two headings only if it runs down through the rows, as in `CART TITLE`."""
    spans: list[Span] = []
    for word in re.finditer(r"\S+", header):
        start, end = word.span()
        if spans and start == spans[-1][1] + 1:
            is_apart = not _written(start - 1, start, rows) and (
                knows(word[0]) or _written(start, start + 1, rows)
            )
            if not is_apart or knows(header[spans[-1][0] : end]):
                start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _filled(rows: Sequence[str]) -> list[Span]:
    """Without a header, a column ends at two spaces in every row, or at one after a time or a number."""
    joined = [re.sub(r"(?i)(?<=\d) (?=[ap]m\b)", "_", row) for row in rows]
    marks = ""
    for place in range(max(map(len, rows))):
        letters = "".join(row[place : place + 1] for row in joined)
        marks += " " if letters.isspace() else "0" if re.fullmatch(r"[\dmM]+", letters) else "x"
    return [run.span() for run in re.finditer(r"\S+(?:(?<!0) \S+)*", marks)]


def _start(before: int, gap: range, end: int, rows: Sequence[str]) -> int:
    """Cells may begin left of their heading, where it is centred or they are set to the right.

    `gap` runs back from the heading, which stops at `end`, towards the column that starts at `before`.
    """
    for place in gap:
        if _written(place - 1, place, rows) or not _written(before, place, rows):
            continue
        is_wide = not _written(place - 2, place, rows) and _written(place, end, rows)
        is_varied = len({row[place - 2 : place + 1] for row in rows}) > 2
        if is_wide or (is_varied and _written(place, place + 1, rows) == len(rows)):
            return place
    is_taken = 2 * _written(gap.start - 1, gap.start, rows) > len(rows)
    near = gap if is_taken else gap[:_SLIGHTLY]
    return next((place for place in near if not _written(place - 1, place, rows)), gap.start)


def _written(start: int, end: int, rows: Sequence[str]) -> int:
    """How many rows have something there."""
    return sum(bool(row[start:end].strip()) for row in rows)


def _cells(line: str, starts: Sequence[int]) -> list[str] | None:
    """A long or accented title may push the rest out of line. Then wide gaps have to part the rest."""
    cells: list[str] = []
    for start, end in pairwise([*starts, len(line)]):
        cell = line[start:end].strip()
        cuts_a_word = end < len(line) and " " not in line[end - 1 : end + 1]
        if cuts_a_word or "  " in cell:
            if len(cells) + len(rest := _PHRASE.findall(line[start:])) == len(starts):
                return cells + rest
            if cuts_a_word:
                return None
        cells.append(cell)
    return cells
