"""One advertiser's request, checked as it is built."""

from dataclasses import KW_ONLY, dataclass, fields
from reprlib import repr as short_repr
from typing import Any

from allocation.intervals import Interval, merge
from allocation.problem.fields import (
    InvalidProblem,
    check_limit,
    check_seconds,
    check_text,
    check_whole,
    read_counts,
    read_intervals,
)

MOST_INTERVALS = 200_000
"""Of windows, of pinned slots and of previous slots: each counted over all advertisers together."""
MOST_SECONDS = 14 * 86_400
"""Of a day."""
MOST_WEIGHT = 1_000
MOST_AMOUNT = 10**9
"""Of the seconds that are owed, in a balance, promised or kept between spots."""


@dataclass(frozen=True)
class Advertiser:
    """A request: time within `windows`, in slots of at least `min_length` seconds.

    docs/engine/reference.md gives the meaning of the optional fields.
    """

    name: str
    windows: tuple[Interval, ...]
    min_length: int
    _: KW_ONLY
    whole_spots: bool = False
    max_per_break: int | None = None
    max_total: int | None = None
    weight: int = 1
    category: str | None = None
    pinned: tuple[Interval, ...] = ()
    previous: tuple[Interval, ...] = ()
    owed: int = 0
    promised: int = 0
    separation: int = 0
    owner: str | None = None
    balance: float | None = None
    fair_share: float | None = None
    heard: tuple[tuple[int, int], ...] = ()
    filler: bool = False

    def __post_init__(self) -> None:
        check_text("name", self.name)
        check_whole("min_length", self.min_length, least=1)
        windows = merge(read_intervals("windows", self.windows, MOST_INTERVALS))
        object.__setattr__(self, "windows", tuple(windows))
        # Slots that touch stay apart: each is an advertisement of its own.
        for field in ("pinned", "previous"):
            slots = read_intervals(field, getattr(self, field), MOST_INTERVALS)
            object.__setattr__(self, field, tuple(slots))
        self._check_limits()
        check_whole("weight", self.weight, least=1, things="shares")
        check_limit("weight", self.weight, MOST_WEIGHT, "shares")
        check_whole("owed", self.owed, least=0)
        check_limit("owed", self.owed, MOST_AMOUNT, "seconds")
        self._check_promise_and_separation()
        self._check_history()
        for field in ("category", "owner"):
            if (text := getattr(self, field)) is not None:
                check_text(field, text)

    @property
    def firm(self) -> str:
        """Entries of one firm are one advertiser's campaigns. Without an `owner`, it is its own firm."""
        return self.owner or self.name

    @property
    def plain(self) -> bool:
        """Whether this is a request as the paper knows it, with no optional field set."""
        return not self._options()

    def to_dict(self) -> dict[str, Any]:
        given = {"name": self.name, "windows": self.windows, "min_length": self.min_length} | self._options()
        return {key: list(map(list, v)) if isinstance(v, tuple) else v for key, v in given.items()}

    def _options(self) -> dict[str, Any]:
        optional = (field for field in fields(self) if field.kw_only)
        return {f.name: value for f in optional if (value := getattr(self, f.name)) != f.default}

    def _check_limits(self) -> None:
        for field in ("whole_spots", "filler"):
            if not isinstance(value := getattr(self, field), bool):
                raise InvalidProblem(f"{field}: expected true or false, got {short_repr(value)}")
        if self.max_per_break is not None:
            check_whole("max_per_break", self.max_per_break, least=1, things="spots")
            if not self.whole_spots:
                raise InvalidProblem("max_per_break: needs whole_spots")
        if self.max_total is not None:
            check_whole("max_total", self.max_total, least=1)
            if self.max_total < self.min_length:
                raise InvalidProblem(
                    f"max_total: the daily limit of {self.name}, {self.max_total} s, "
                    f"is less than one slot of {self.min_length} s"
                )

    def _check_promise_and_separation(self) -> None:
        for field in ("promised", "separation"):
            check_whole(field, seconds := getattr(self, field), least=0)
            check_limit(field, seconds, MOST_AMOUNT, "seconds")
            if seconds and not self.whole_spots:
                raise InvalidProblem(f"{field}: needs whole_spots")
        if self.promised and self.filler:
            raise InvalidProblem("promised: filler cannot be promised")
        if self.max_total and self.promised > self.max_total:
            raise InvalidProblem(
                f"promised: {self.name} is promised {self.promised} s, "
                f"which is more than its daily limit of {self.max_total} s"
            )

    def _check_history(self) -> None:
        if self.balance is not None:
            check_seconds("balance", self.balance, -MOST_AMOUNT, MOST_AMOUNT)
        if self.fair_share is not None:
            check_seconds("fair_share", self.fair_share, 0, MOST_SECONDS)
        object.__setattr__(
            self, "heard", tuple(read_counts("heard", self.heard, MOST_INTERVALS, MOST_AMOUNT))
        )
        if self.balance is None and (self.heard or self.fair_share is not None):
            raise InvalidProblem(f"{'heard' if self.heard else 'fair_share'}: needs balance")
