"""How many spots a week should hold: what was ordered, with make-goods, and within the station's limits."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from scheduler.clock import monday_of
from scheduler.models import Channel, Schedule, Share
from scheduler.models.schedules import MISSES_PROMISE
from scheduler.workflows.ledger.make_goods import add_make_goods
from scheduler.workflows.ledger.ordered_vs_placed import tallies
from scheduler.workflows.ledger.posting import close
from scheduler.workflows.ledger.progress_of_totals import add_progress
from scheduler.workflows.ledger.request_week import Tally


def week_of(channel: Channel, on: date, with_drafts: bool = False, **options: Any) -> list[Tally]:
    """The requests that run in the week of this day. The options are those of `tallies`."""
    close(channel)
    week = tallies(channel, on, with_drafts=with_drafts, **options)
    add_progress(channel, week, with_drafts, options.get("instead", ()))
    _hold_to_limits(channel, week)
    add_make_goods(channel, week, with_drafts)
    return [tally for tally in week if tally.parts]


def still_missed(channel: Channel, versions: Iterable[Schedule]) -> list[Share]:
    """The shares that missed a promise when they were planned, unless their week has since made up for it."""
    by_key, by_monday, missed = {version.pk: version for version in versions}, defaultdict(list), []
    for share in (
        Share.objects.filter(MISSES_PROMISE, schedule__in=by_key)
        .select_related("advertiser")
        .order_by("name")
    ):
        share.schedule = by_key[share.schedule_id]
        by_monday[monday_of(share.schedule.date)].append(share)
    for monday, own in by_monday.items():
        whose = {share.advertiser_id for share in own}
        week = week_of(channel, monday, with_drafts=True, advertisers=whose, instead=by_key.values())
        met = {
            t.request.pk for t in week if t.spots >= t.due and not (t.terms.spots_per_day or t.can_catch_up)
        }
        missed += [share for share in own if share.request_id not in met]
    return missed


def _hold_to_limits(channel: Channel, week: Sequence[Tally]) -> None:
    """What has aired counts against the station's weekly limit, whatever has become of its request."""
    by_advertiser = defaultdict(list)
    for tally in week:
        if any(day.weekly for day in tally.ordered_days) and not tally.promised:
            by_advertiser[tally.request.advertiser_id].append(tally)
    for advertiser_id, own in by_advertiser.items():
        aired = {tally: sum(slot.has_begun for slot in tally.approved) for tally in own}
        if len(own) < 2 or not any(aired.values()):
            continue
        limited = channel.requests.filter(advertiser=advertiser_id, promised=False)
        if limit := limited.station_limit("spots_per_week", week[0].today, week[0].sunday):
            running = [tally for tally in own if tally.has_days_to_come]
            room = max(limit, sum(t.terms.spots_per_week or 0 for t in running)) - sum(aired.values())
            for tally in running:
                wanted = max(0, tally.ordered - aired[tally])
                tally.withheld, room = max(0, wanted - max(0, room)), room - wanted
