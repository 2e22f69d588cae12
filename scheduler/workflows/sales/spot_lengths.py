"""The lengths of spot that a channel sells. A request for slots of any length is not bound by them."""

from scheduler.formats.spelling import write_lengths
from scheduler.models import Channel, Request


def refusal(channel: Channel, request: Request, before: tuple[int, bool] | None) -> str | None:
    """`before` is the stored request's length, and whether it was exact. That stays allowed."""
    if not request.whole_spots or not channel.spot_lengths or before == (request.min_length, True):
        return None
    if request.min_length in channel.spot_lengths:
        return None
    return f"{channel} sells spots of these lengths only: {write_lengths(channel.spot_lengths)}."
