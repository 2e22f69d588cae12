"""Whether a cart holds the advertisement that the statement will name. A player plays whatever is in it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from django.utils import timezone

from scheduler.clock import ONE_DAY
from scheduler.models import Advertisement, Advertiser, Channel, Slot, Standing
from scheduler.models.carts import cart_key

REMINDED_FOR = timedelta(days=7)
"""How long an export says that new copy has taken over a cart."""

_OWN_CART = "Give each advertisement a cart of its own, and load its audio into that cart."


class Carts:
    """The carts of the advertisers that have these slots, or a running request on their channel."""

    def __init__(self, channel: Channel, on: date, slots: Sequence[Slot]) -> None:
        self._on = on
        running = channel.requests.active().filter(last_day__gte=on - ONE_DAY)
        keys = {slot.advertiser_id for slot in slots} | set(running.values_list("advertiser", flat=True))
        self._owners = defaultdict[str, set[Advertiser]](set)
        self._copy = defaultdict[tuple[int, str], list[Advertisement]](list)
        for advertiser in Advertiser.objects.filter(pk__in=keys):
            self._owners[cart_key(advertiser.cart)].add(advertiser)
        for slot in slots:
            self._owners[cart_key(slot.cart_to_play)].add(slot.advertiser)
        once_approved = Advertisement.objects.filter(status__in=[Standing.APPROVED, Standing.WITHDRAWN])
        for each in once_approved.filter(advertiser__in=keys).whole():
            self._copy[each.advertiser_id, cart_key(each.cart or each.advertiser.cart)].append(each)
            if each.cart and each.status == Standing.APPROVED and (each.last_day or on) >= on:
                self._owners[cart_key(each.cart)].add(each.advertiser)

    def code(self, advertisement: Advertisement) -> str:
        """What its audio file's name begins with: its cart, or its advertiser's if it is alone in that."""
        cart = cart_key(advertisement.cart or advertisement.advertiser.cart)
        is_alone = len(self._owners[cart]) == 1 and not self._others(advertisement, cart)
        return cart if advertisement.cart or (cart and is_alone) else f"FS{advertisement.pk}"

    def warnings(self, slots: Sequence[Slot]) -> list[str]:
        """Of whatever else may play when these slots are played by cart."""
        played = dict.fromkeys(
            (cart_key(slot.cart_to_play), slot.advertiser, slot.advertisement) for slot in slots
        )
        found = [
            warning
            for cart, advertiser, advertisement in played
            if cart
            for warning in (*self._shared(cart), *self._wrong_copy(cart, advertiser, advertisement))
        ]
        return list(dict.fromkeys(found))

    def _shared(self, cart: str) -> Iterator[str]:
        if len(owners := self._owners[cart]) > 1:
            names = " and ".join(sorted(owner.name for owner in owners))
            yield (
                f"Cart {cart} belongs to {names}, so one may air in the slots of another. "
                "Give each a cart of its own."
            )

    def _wrong_copy(self, cart: str, advertiser: Advertiser, named: Advertisement | None) -> Iterator[str]:
        of_cart = f"Cart {cart} of {advertiser}"
        if named is None:
            if held := self._copy[advertiser.pk, cart]:
                yield (
                    f"{of_cart} will play in slots that have no advertisement, and may still hold "
                    f"“{held[-1]}”. Add an advertisement for those slots, or take them off."
                )
            return
        others = self._others(named, cart)
        if named.script and not (named.audio or named.cart):
            yield (
                f"{of_cart} will play where the statement will name the live read “{named}”. "
                "Give the live read a cart of its own."
            )
        elif rivals := [each for each in others if self._is_running(each)]:
            titles = " and ".join(sorted(f"“{each}”" for each in [named, *rivals]))
            yield (
                f"{of_cart} stands for {titles}. Playout plays whatever the cart holds, so the statement "
                f"may name the wrong one. {_OWN_CART}"
            )
        elif others and not named.cart:
            yield f"{of_cart} may still hold the earlier “{others[-1]}”, and not “{named}”. {_OWN_CART}"
        elif others and self._is_new(named):
            yield (
                f"{of_cart} may still hold the earlier “{others[-1]}”. Load the audio of “{named}” into it, "
                "or the statement will name what did not air."
            )

    def _others(self, named: Advertisement, cart: str) -> list[Advertisement]:
        """Those that sound different, and have had the same cart by now."""
        return [
            each
            for each in self._copy[named.advertiser_id, cart]
            if _sound(each) != _sound(named) and (each.first_day or self._on) <= self._on
        ]

    def _is_running(self, advertisement: Advertisement) -> bool:
        return advertisement.status == Standing.APPROVED and advertisement.runs_on(self._on)

    def _is_new(self, advertisement: Advertisement) -> bool:
        begins = advertisement.first_day
        has_just_begun = begins is not None and self._on - begins < REMINDED_FOR
        return has_just_begun or timezone.now() - advertisement.created_at < REMINDED_FOR


def _sound(advertisement: Advertisement) -> object:
    """Without audio, only its words tell it from another."""
    if advertisement.audio:
        return advertisement.audio.digest
    return advertisement.title, advertisement.length, advertisement.script
