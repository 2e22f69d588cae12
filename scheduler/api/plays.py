"""Reporting one play as it happens."""

from typing import Literal

from ninja import Router
from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from scheduler.api.access import PLAYOUT, Call, find_channel
from scheduler.api.shapes import Invalid, Slug, or_errors
from scheduler.clock import DAY
from scheduler.models import Outcome
from scheduler.workflows.airing import play_reports

router = Router(tags=["Playout"], auth=PLAYOUT)


class GivenPlay(BaseModel):
    model_config = ConfigDict(extra="forbid")

    spot: str = Field(max_length=100, description="Its `id` in the list of breaks.")
    outcome: Literal["aired", "cut short", "missed"]
    at: AwareDatetime | None = Field(None, description="When it began. Needed unless it was missed.")
    seconds: int | None = Field(
        None, ge=1, le=DAY, description="How long it played. As in a log, this decides if it was cut short."
    )
    advertisement_id: int | None = Field(None, description="As listed, in case new copy has come in since.")

    def heard(self) -> play_reports.Heard | None:
        if self.outcome == "missed":
            if self.seconds:
                raise Invalid({"seconds": "A missed spot has none. If it played at all, it was cut short."})
            return None
        if not self.at:
            raise Invalid({"at": "Say when it began, like 2027-07-19T08:20:00+01:00."})
        if self.outcome == "cut short" and not self.seconds:
            raise Invalid({"seconds": "Say for how long it played."})
        return play_reports.Heard(self.at, self.seconds, self.advertisement_id)


class Play(BaseModel):
    """What is now on record of the spot, which may not be what was reported."""

    outcome: Outcome
    source: str = Field(description="Who or what vouches for the outcome.")
    recorded: bool = Field(description="Whether the report said something new.")


@router.post("channels/{slug:slug}/plays", response=or_errors({200: Play}, 400, 404, 409, 413))
def report_play(request: Call, slug: Slug, given: GivenPlay) -> Play:
    """It counts as a log does: a person's word stands, and an aired spot never becomes a missed one."""
    heard = given.heard()
    play, recorded = play_reports.report(find_channel(slug), given.spot, heard)
    return Play(outcome=Outcome(play.outcome), source=play.source, recorded=recorded)
