"""One thing that needs an operator."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum

from django.urls import reverse

from scheduler.models import Channel, Schedule
from scheduler.views.board import week_address

MOST_NAMED = 3


class Kind(IntEnum):
    """The most pressing first."""

    UNAPPROVED = 1
    OVERTAKEN = 2
    PROMISES = 3
    LACKING = 4
    WAITING = 5
    OWED = 6
    LOGS = 7


@dataclass(frozen=True)
class Button:
    label: str
    url: str
    fields: dict[str, str] | None = None
    """What it posts, which may be nothing. With None it is a link."""


@dataclass(frozen=True)
class Item:
    kind: Kind
    channel: Channel | None
    title: str
    button: Button
    lines: Sequence[str] = field(default_factory=list)


def plan(label: str, channel: Channel, dates: Iterable[date]) -> Button:
    return Button(label, reverse("plan-days", args=[channel.slug]), {"dates": " ".join(map(str, dates))})


def review(drafts: Sequence[Schedule]) -> Button:
    first = drafts[0]
    label = "Watch the planning" if any(each.under_way for each in drafts) else "Review the draft"
    if len(drafts) == 1:
        return Button(label, first.get_absolute_url())
    return Button(label.replace("draft", "drafts"), week_address(first.channel, first.date))


def some(names: Iterable[object]) -> str:
    listed = list(map(str, names))
    more = len(listed) - MOST_NAMED
    return "; ".join(listed[:MOST_NAMED]) + (f"; and {more:,} more." if more > 0 else ".")
