"""The search's one link to the outside world: it reports progress here, and learns when to stop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
        self._done = self._stages_done = 0.0

    @property
    def interrupted(self) -> bool:
        return self.stopped in ("cancelled", "time-limit")

    @property
    def seconds_left(self) -> float:
        return self._seconds - (monotonic() - self._started)

    def reach_ceiling(self) -> None:
        if not self.interrupted:
            self.stopped = "ceiling"

    @contextmanager
    def stage(self, share: float) -> Iterator[Callable[[float], bool]]:
        """A stage that takes this share of the work still to do. Gives its own `carry_on`."""
        span = share * (1 - self._stages_done)
        yield lambda done: self.carry_on(self._stages_done + span * done)
        if not self.interrupted:
            self._stages_done += span

    def report(self, done: float) -> None:
        """Pass on the share of the work that is done, unless it is no news."""
        if self._progress and done > self._done:
            self._done = done
            self._progress(done)

    def carry_on(self, done: float = 0) -> bool:
        """Report, and say whether the search may continue. Once it may not, it never may again."""
        if self.stopped == "finished":
            self.report(max(done, self._stages_done))
            if self._cancelled and self._cancelled():
                self.stopped = "cancelled"
            elif self.seconds_left <= 0:
                self.stopped = "time-limit"
        return self.stopped == "finished"
