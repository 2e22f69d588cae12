"""Tables that read well in a terminal and paste into the docs: Markdown with aligned columns."""

from collections.abc import Iterable, Mapping, Sequence


def print_table(columns: Mapping[str, int], rows: Iterable[Sequence[str]]) -> None:
    """Print each row as it arrives. `columns` gives each heading its least width."""
    widths = [max(len(heading), width) for heading, width in columns.items()]

    def line(cells: Iterable[str]) -> None:
        print("|", " | ".join(c.ljust(w) for c, w in zip(cells, widths, strict=True)), "|", flush=True)

    line(columns)
    line("-" * width for width in widths)
    for row in rows:
        line(row)
