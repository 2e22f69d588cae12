"""Keeping advertisers' records."""

from django.db import IntegrityError, transaction
from django.utils import timezone

from scheduler.errors import Refused
from scheduler.formats.spelling import name_key
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.models.tokens import new_token
from scheduler.workflows import change_log
from scheduler.workflows.advertising.rotation import keep_past_carts
from scheduler.workflows.ledger.posting import changing
from scheduler.workflows.people import account_links
from scheduler.workflows.publishing.calendars import republish
from scheduler.workflows.sales.requests import withdraw
from scheduler.workflows.saving.batches import lock_channels

_SETTINGS = {
    "name": "name",
    "weight": "shares",
    "category": "category",
    "cart": "cart",
    "separation": "minutes between its spots",
    "contact": "contact",
    "note": "note",
    "archived": "archived",
}


@transaction.atomic
def save_advertiser(advertiser: Advertiser) -> None:
    """Archiving also withdraws the advertiser's requests; what was approved stays on record."""
    lock_channels()
    before = Advertiser.objects.filter(pk=advertiser.pk).first()
    _check_name(advertiser, before)
    if before:
        advertiser.feed_token = before.feed_token
        if advertiser.cart != before.cart:
            keep_past_carts([advertiser.pk])
    try:
        advertiser.save()
    except IntegrityError as error:  # before the first channel there is no lock to take turns on
        raise Refused("Another advertiser has this name.") from error
    if before is None:
        change_log.note(f"Added the advertiser {advertiser}.")
    change_log.note_settings(
        str(advertiser),
        before or Advertiser(name=advertiser.name),
        advertiser,
        _SETTINGS,
        overtakes=advertiser,
    )
    if advertiser.archived:
        _withdraw_all(advertiser)
        account_links.revoke_invitations(advertiser)
    if before and before.name != advertiser.name:
        republish(Schedule.objects.filter(shares__advertiser=advertiser))


def _check_name(advertiser: Advertiser, before: Advertiser | None) -> None:
    """Two stored advertisers whose names are alike may keep them, as long as more than case differs."""
    same = str.casefold if before and name_key(before.name) == name_key(advertiser.name) else name_key
    own = same(advertiser.name)
    for other in Advertiser.objects.exclude(pk=advertiser.pk).order_by().values_list("name", flat=True):
        if same(other) == own:
            raise Refused(f"Another advertiser has this name: “{other}”.")


def _withdraw_all(advertiser: Advertiser) -> None:
    """The change log names the first few. The rest go together, however many a file has brought."""
    for request in advertiser.requests.on_file()[: change_log.MOST_LINES]:
        withdraw(request)
    rest, more = advertiser.requests.on_file(), 0
    for channel in Channel.objects.filter(pk__in=rest.values("channel")):
        with changing(channel, [advertiser.pk]):
            more += rest.filter(channel=channel).update(withdrawn_at=timezone.now(), station_until=None)
    if more:
        change_log.note(f"Withdrew the remaining requests of {advertiser}: {more:,}.", overtakes=advertiser)


def find_advertiser(name: str) -> Advertiser:
    """Of several whose names are alike, the one that is written most like this."""
    alike = [other for other in Advertiser.objects.all() if name_key(other.name) == name_key(name)]
    for same in (str, str.casefold, name_key):
        if len(found := [other for other in alike if same(other.name) == same(name)]) == 1:
            return found[0]
    if alike:
        raise Refused(f"“{name}” could be “{alike[0]}” or “{alike[1]}”. Write the name exactly.")
    raise Refused(f"There is no advertiser “{name}”.")


@transaction.atomic
def replace_feed_token(owner: Advertiser | Channel) -> None:
    """Give a feed a new address. The old one stops working at once."""
    owner.feed_token = new_token()
    owner.save(update_fields=["feed_token"])
    change_log.note(f"Replaced the calendar address of {owner}.")
