"""The search's one link to the outside world: it reports progress here, and learns when to stop."""

from collections.abc import Callable
from time import monotonic
from typing import Literal

Stopped = Literal["finished", "ceiling", "time-limit", "cancelled"]


class Watch:
    def __init__(
        self, progress: Callable[[float], None] | None, cancelled: Callable[[], bool] | None, seconds: float
    ) -> None:
        self.stopped: Stopped = "finished"
        self._progress = progress
        self._cancelled = cancelled
        self._started = monotonic()
        self._seconds = seconds
        self._done = 0.0

    @property
    def interrupted(self) -> bool:
        return self.stopped in ("cancelled", "time-limit")

    def report(self, done: float) -> None:
        """Pass on the share of the work that is done, unless it is no news."""
        if self._progress and done > self._done:
            self._done = done
            self._progress(done)

    def carry_on(self, done: float) -> bool:
        """Report, and say whether the search may continue. Once it may not, it never may again."""
        if self.stopped == "finished":
            self.report(done)
            if self._cancelled and self._cancelled():
                self.stopped = "cancelled"
            elif monotonic() - self._started >= self._seconds:
                self.stopped = "time-limit"
        return self.stopped == "finished"
