"""What each line gains and loses over several drafts, against the approved versions of their days."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from scheduler.models import Advertiser, Party, Schedule, Slot
from scheduler.models.people import LINE_KEY, LineKey


@dataclass
class Gain:
    party: Party
    before: int = 0
    after: int = 0
    moved: int = 0
    """Of the spots that it keeps, how many are in another break or on another day."""

    @property
    def net(self) -> int:
        return self.after - self.before


def gains(drafts: Sequence[Schedule]) -> list[Gain]:
    """For drafts of one channel. Those that lose most come first, then those that gain most."""
    if not drafts:
        return []
    approved = drafts[0].channel.schedules.approved().filter(date__in=[draft.date for draft in drafts])
    versions = Schedule.objects.filter(pk__in=[version.pk for version in (*drafts, *approved.only("pk"))])
    by_key, new = (
        {version.pk: version for version in versions.defer("audit", "uncut")},
        {d.pk for d in drafts},
    )
    places: dict[LineKey, tuple[Counter[object], Counter[object]]] = defaultdict(
        lambda: (Counter(), Counter())
    )
    for pk, start, advertiser, campaign, line in Slot.objects.filter(schedule__in=by_key).values_list(
        "schedule", "start", *LINE_KEY
    ):
        places[advertiser, campaign, line][pk in new][by_key[pk].date, by_key[pk].break_at(start)] += 1
    advertisers, found = Advertiser.objects.in_bulk({key[0] for key in places}), []
    for (pk, campaign, line), (before, after) in places.items():
        party = Party(advertisers[pk], campaign, advertisers[pk].name, line)
        moved = min((before - after).total(), (after - before).total())
        found.append(Gain(party, before.total(), after.total(), moved))
    return sorted(
        found, key=lambda gain: (min(0, gain.net), -gain.net, -gain.moved, str(gain.party).casefold())
    )
