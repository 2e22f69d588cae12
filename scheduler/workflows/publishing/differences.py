"""What one version of a day changes against another."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from allocation.intervals import Interval
from scheduler.models import Party, Slot


@dataclass
class Difference:
    party: Party
    gained: list[Interval] = field(default_factory=list)
    lost: list[Interval] = field(default_factory=list)


def differences(before: Iterable[Slot], after: Iterable[Slot]) -> list[Difference]:
    """One for each campaign whose slots differ. The slots should come with their advertisers."""
    old, new = ({(s.start, s.end, s.party) for s in slots} for slots in (before, after))
    found: dict[Party, Difference] = {}
    for key in sorted(old ^ new, key=lambda key: key[:2]):
        difference = found.setdefault(key[2], Difference(key[2]))
        (difference.gained if key in new else difference.lost).append(key[:2])
    return sorted(found.values(), key=lambda difference: str(difference.party).casefold())
