"""Keeping advertisers' records."""

from django.db import IntegrityError, transaction

from scheduler.errors import Refused
from scheduler.models import Advertiser, Channel, Schedule
from scheduler.models.tokens import new_token
from scheduler.workflows import trail
from scheduler.workflows.publishing import republish
from scheduler.workflows.requests import withdraw

_NAME_TAKEN = "Another advertiser has this name."
_SETTINGS = {
    "name": "name",
    "weight": "shares",
    "category": "category",
    "cart": "cart",
    "archived": "archived",
}


def lock_channels() -> None:
    """An advertiser's record bears on every channel's drafts. One order for all avoids deadlock."""
    list(Channel.objects.select_for_update(no_key=True).order_by("pk"))


@transaction.atomic
def save_advertiser(advertiser: Advertiser) -> None:
    """Archiving also withdraws the advertiser's requests; what was approved stays on record."""
    lock_channels()
    # Compared here as well as by the database, whose idea of letter case may stop at ASCII.
    others = Advertiser.objects.exclude(pk=advertiser.pk).values_list("name", flat=True)
    if advertiser.name.casefold() in map(str.casefold, others):
        raise Refused(_NAME_TAKEN)
    before = Advertiser.objects.filter(pk=advertiser.pk).first()
    if before:
        advertiser.feed_token = before.feed_token
    try:
        advertiser.save()
    except IntegrityError as error:  # before the first channel there is no lock to take turns on
        raise Refused(_NAME_TAKEN) from error
    if before is None:
        trail.note(f"Added the advertiser {advertiser}.")
    trail.note_settings(str(advertiser), before or Advertiser(name=advertiser.name), advertiser, _SETTINGS)
    if advertiser.archived:
        for request in advertiser.requests.standing():
            withdraw(request)
    if before and before.name != advertiser.name:
        republish(Schedule.objects.filter(shares__advertiser=advertiser))


@transaction.atomic
def replace_feed_token(owner: Advertiser | Channel) -> None:
    """Give a feed a new address. The old one stops working at once."""
    owner.feed_token = new_token()
    owner.save(update_fields=["feed_token"])
    trail.note(f"Replaced the calendar address of {owner}.")
