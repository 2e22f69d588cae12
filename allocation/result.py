"""What `allocate` returns: the slots, their audit, and how far they can be from the best."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from allocation.auditing import Audit
from allocation.intervals import Interval
from allocation.progress import Stopped

_CUT_SHORT = {
    "cancelled": "Planning was stopped early, so this is the best schedule found until then.",
    "time-limit": "Planning ran out of time, so this is the best schedule found until then.",
}
_PROMISES_MISSED = "Some advertisers get fewer spots than they were promised."
_BELOW_FLOOR = (
    "Some advertisers get less than their guaranteed minimum. The guarantee does not hold on a day with "
    "competitors, pinned slots, promised spots, a least time between spots, or an advertiser that has "
    "campaigns or more than one share."
)
_ENVY_REMAINS = (
    "In every schedule that was found, some advertiser would rather have another's airtime. "
    "This one comes closest to having no envy."
)
_LEFT_OUT = (
    "Some advertisers get nothing, because no schedule was found that gives everyone airtime without envy."
)


@dataclass(frozen=True)
class Result:
    """A schedule that has passed its audit. Every advertiser has a key in `slots`."""

    method: str
    seed: int
    effort: float
    slots: Mapping[str, tuple[Interval, ...]]
    audit: Audit
    ceiling: float
    stopped: Stopped
    fair_shares: Mapping[str, float] = field(default_factory=dict, compare=False)
    """Each advertiser's seconds in the fairest blend of days, or without balances, behind the ceiling."""
    balances: Mapping[str, float] = field(default_factory=dict, compare=False)
    """On a day that keeps them, each advertiser's `balance` for the next day."""
    merit: float | None = None
    """On such a day, what the search raised and the ceiling bounds, in place of `nash`."""

    @property
    def score(self) -> float:
        """`nash` or `merit` as a share of the ceiling; 1 when there is nothing to share out."""
        reached = self.audit.measures.nash if self.merit is None else self.merit
        return min(1.0, reached / self.ceiling) if self.ceiling else 1.0

    @property
    def note(self) -> str:
        """What an operator should know before trusting this schedule, if anything."""
        sentences = [_CUT_SHORT[self.stopped]] if self.stopped in _CUT_SHORT else []
        if self.audit.measures.promises_kept < 1:
            sentences.append(_PROMISES_MISSED)
        if self.audit.measures.below_floor:
            sentences.append(_BELOW_FLOOR)
        if self.method == "envy-free" and self.audit.measures.envious:
            sentences.append(_ENVY_REMAINS)
        if self.method == "envy-free" and self.audit.measures.left_out:
            sentences.append(_LEFT_OUT)
        return " ".join(sentences)

    def to_dict(self) -> dict[str, Any]:
        facts = ("method", "seed", "effort", "ceiling", "score", "stopped", "note")
        slots = {name: [list(slot) for slot in own] for name, own in self.slots.items()}
        findings = self.audit.to_dict()
        for name, report in findings["advertisers"].items():
            report["fair_share"] = self.fair_shares.get(name, 0.0)
            if name in self.balances:
                report["balance"] = self.balances[name]
        return {fact: getattr(self, fact) for fact in facts} | {"slots": slots} | findings
