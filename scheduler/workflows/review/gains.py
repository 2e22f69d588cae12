"""What each line gains and loses over several drafts, against the approved versions of their days."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from scheduler.models import Advertiser, Party, Schedule, Slot
from scheduler.models.people import LINE_KEY, LineKey


@dataclass
class Gain:
    party: Party
    before: int
    after: int
    """On the days that have an approved version."""
    moved: int
    """Of the spots that it keeps there, how many are in another break or on another day."""
    on_new_days: int

    @property
    def net(self) -> int:
        return self.after - self.before

    @property
    def is_news(self) -> bool:
        return bool(self.net or self.moved or self.on_new_days)


def gains(drafts: Sequence[Schedule]) -> list[Gain]:
    """For drafts of one channel. Those that lose most come first, then those that gain most."""
    if not drafts:
        return []
    approved = drafts[0].channel.schedules.approved().filter(date__in=[draft.date for draft in drafts])
    old = dict(approved.values_list("date", "pk"))
    before = _in_breaks(old.values())
    after = _in_breaks(draft.pk for draft in drafts if draft.date in old)
    new = _in_breaks(draft.pk for draft in drafts if draft.date not in old)
    keys, found = {*before, *after, *new}, []
    advertisers = Advertiser.objects.in_bulk({key[0] for key in keys})
    for key in keys:
        (pk, campaign, line), had, has = key, before[key], after[key]
        party = Party(advertisers[pk], campaign, advertisers[pk].name, line)
        moved = min((had - has).total(), (has - had).total())
        found.append(Gain(party, had.total(), has.total(), moved, new[key].total()))
    return sorted(found, key=lambda g: (min(0, g.net), -g.net, -g.moved, str(g.party).casefold()))


def _in_breaks(keys: Iterable[int]) -> dict[LineKey, Counter[tuple[date, int]]]:
    """Each line's spots in these versions, by day and break."""
    versions = Schedule.objects.defer("audit", "uncut").in_bulk(list(keys))
    found: dict[LineKey, Counter[tuple[date, int]]] = defaultdict(Counter)
    rows = Slot.objects.filter(schedule__in=versions).values_list("schedule", "start", *LINE_KEY)
    for pk, start, advertiser, campaign, line in rows:
        found[advertiser, campaign, line][versions[pk].date, versions[pk].break_at(start)] += 1
    return found
