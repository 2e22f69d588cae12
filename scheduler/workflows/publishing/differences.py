"""What one version of a day changes against another."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from allocation.intervals import Interval, total
from scheduler.models import Advertiser, Slot


@dataclass
class Difference:
    advertiser: Advertiser
    gained: list[Interval] = field(default_factory=list)
    lost: list[Interval] = field(default_factory=list)

    @property
    def seconds(self) -> int:
        return total(self.gained) - total(self.lost)


def differences(before: Iterable[Slot], after: Iterable[Slot]) -> list[Difference]:
    """One for each advertiser whose slots differ. The slots should come with their advertisers."""
    old, new = ({(s.start, s.end, s.advertiser_id): s.advertiser for s in slots} for slots in (before, after))
    found: dict[int, Difference] = {}
    for key in sorted(old.keys() ^ new.keys()):
        difference = found.setdefault(key[2], Difference(new.get(key) or old[key]))
        (difference.gained if key in new else difference.lost).append(key[:2])
    return sorted(found.values(), key=lambda difference: difference.advertiser.name.casefold())
