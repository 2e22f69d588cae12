"""The way from an empty installation to a first schedule."""

from dataclasses import dataclass

from django.urls import reverse

from scheduler.models import Advertiser, Channel


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    url: str
    done: bool


def first_steps(channel: Channel | None) -> list[Step]:
    """The steps and how far they have come; none once the channel has an approved day."""
    if channel and channel.schedules.approved().exists():
        return []
    advertiser = Advertiser.objects.filter(archived=False).first()
    asked = channel.requests.active().first() if channel else None
    start = channel and asked and max(asked.first_day, channel.clock.today())
    return [
        Step("Add a channel", "Give it a name and a time zone.", reverse("new-channel"), channel is not None),
        Step(
            "Set its breaks",
            "For example, two minutes at :20 and :50 past every hour from 06:00 to 22:00.",
            reverse("breaks", args=[channel.slug]) if channel else "",
            bool(channel and not channel.offers_nothing()),
        ),
        Step("Add an advertiser", "A name is enough.", reverse("new-advertiser"), advertiser is not None),
        Step(
            "Get a request",
            "Invite the advertiser to ask for airtime, or enter the request yourself.",
            advertiser.get_absolute_url() if advertiser else "",
            asked is not None,
        ),
        Step(
            "Plan and approve a day",
            "Nothing reaches a calendar until you approve it.",
            reverse("day", args=[channel.slug, start]) if channel and start else "",
            False,
        ),
    ]
