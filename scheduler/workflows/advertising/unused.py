"""Advertisements that fit none of their advertiser's spots."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.formats.spelling import name_key, write_lengths
from scheduler.models import Advertisement, Request


def reasons(advertisements: Sequence[Advertisement]) -> list[str]:
    """For each, why it will not air, or "". Nothing is said while its advertiser asks for no spots at all."""
    yesterday = timezone.now().date() - ONE_DAY
    coming = Request.objects.active().filter(last_day__gte=yesterday)
    requests = defaultdict(list)
    for request in coming.filter(advertiser__in={each.advertiser_id for each in advertisements}):
        requests[request.advertiser_id].append(request)
    return [_why_not(each, requests[each.advertiser_id]) for each in advertisements]


def _why_not(advertisement: Advertisement, requests: Sequence[Request]) -> str:
    if not requests:
        return ""
    campaign, length = advertisement.campaign, advertisement.length
    if not (own := [r for r in requests if not campaign or name_key(r.campaign) == name_key(campaign)]):
        return f"no request has the campaign “{campaign}”"
    first, last = advertisement.first_day, advertisement.last_day
    if not (
        own := [
            r for r in own if (first or r.last_day) <= r.last_day and r.first_day <= (last or r.first_day)
        ]
    ):
        return "no spots are asked for between its first and last day"
    if any(_may_hold(request, length) for request in own):
        return ""
    return f"the spots asked for are of {write_lengths(sorted({request.min_length for request in own}))}"


def _may_hold(request: Request, length: int) -> bool:
    if request.whole_spots:
        return length == request.min_length
    return length <= (request.max_total or length)
