"""Telling an advertiser's campaigns apart. A campaign is only a name, which may be empty."""

from dataclasses import dataclass, field
from typing import Any

from django.db import models

from scheduler.models.people import Advertiser

LONGEST_NAME = 100


@dataclass(frozen=True)
class Party:
    """An advertiser in one of its campaigns. The advertiser need not be saved yet."""

    advertiser: Advertiser = field(compare=False)
    campaign: str
    name: str

    def __str__(self) -> str:
        return f"{self.name} ({self.campaign})" if self.campaign else self.name


class OfCampaign(models.Model):
    """A row that belongs to an advertiser's campaign."""

    advertiser: Any  # each model has its own foreign key
    campaign = models.CharField(max_length=LONGEST_NAME, blank=True, default="")

    class Meta:
        abstract = True

    @property
    def party(self) -> Party:
        return Party(self.advertiser, self.campaign, self.advertiser.name)
