"""What blocked-out time leaves of a day's breaks and wanted time."""

from collections.abc import Sequence

from allocation.intervals import Interval, intersect, subtract


class Blocking:
    """A break that is wholly blocked goes. One that is partly blocked stays, but nobody wants that part.

    Cutting it would move its start, or make two breaks of one, and rules that count by break would change.
    """

    def __init__(self, breaks: Sequence[Interval] | None, blocked: Sequence[Interval]) -> None:
        self._blocked = blocked
        self.breaks = None if breaks is None else [span for span in breaks if subtract([span], blocked)]
        self._unwanted = blocked if self.breaks is None else intersect(self.breaks, blocked)

    def windows(self, windows: Sequence[Interval]) -> list[Interval]:
        """Empty if they are wholly blocked: such a request takes no part in the day."""
        return subtract(windows, self._unwanted) if subtract(windows, self._blocked) else []
