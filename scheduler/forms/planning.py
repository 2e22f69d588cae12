"""Forms for planning days, editing their drafts, and changing them after their approval."""

from datetime import date, datetime, time
from typing import Any

from django import forms

from scheduler.clock import ONE_DAY, BroadcastDay
from scheduler.forms.fields import DateField, EndField, LengthField, StartField, check_times
from scheduler.models import Block, Channel, Effort, Method, Schedule, Share, Slot

METHOD_HELP: dict[str, str] = {
    Method.BEST: (
        "Gives advertisers their guaranteed minimum, gets as many of them on air as it can, and shares the "
        "remaining time evenly."
    ),
    Method.ENVY_FREE: (
        "Looks for a schedule in which no advertiser would rather have another's slots, even if some time "
        "goes unsold."
    ),
    Method.MOVING_KNIFE: (
        "Gives each advertiser its guaranteed minimum and stops there, so many may get nothing. "
        "Researchers call this the moving-knife method."
    ),
    Method.CUT_AND_CHOOSE: (
        "For exactly two advertisers: the time is cut into two parts that are equal for one, and the other "
        "gets the part it prefers. Researchers call this cut and choose."
    ),
}


class PlanForm(forms.Form):
    method = forms.ChoiceField(
        label="How to share the time",
        choices=Method.choices,
        initial=Method.BEST,
        help_text="“Fairest overall” suits nearly every day.",
    )
    effort = forms.ChoiceField(
        label="How long to search",
        choices=Effort.choices,
        initial=Effort.NORMAL,
        help_text="A longer search may find a slightly fairer day.",
    )


class DaysForm(forms.Form):
    dates = forms.RegexField(r"\A[\d-]{10}( [\d-]{10})*\Z")

    def clean_dates(self) -> list[date]:
        return sorted({DateField().clean(text) for text in self.cleaned_data["dates"].split()})


class SpanForm(forms.Form):
    first = DateField(label="First day to take back")
    last = DateField(label="Last day to take back")

    field_order = ["first", "last"]

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last"] < self.cleaned_data["first"]:
            self.add_error("last", "This is before the first day.")


class RangeForm(SpanForm, PlanForm):
    first = DateField(label="From")
    last = DateField(label="To")


class SeenForm(forms.Form):
    """Says which state of a draft the page showed, so that nobody acts on what they have not seen."""

    edits = forms.IntegerField(widget=forms.HiddenInput, min_value=0)


class MoveForm(SeenForm):
    to = forms.IntegerField(min_value=0)


class ApprovalForm(SeenForm):
    acknowledged = forms.BooleanField(required=False)


class SlotForm(SeenForm):
    advertiser = forms.ChoiceField()
    start = StartField(label="Starts at", help_text="To the second, such as 10:20:30.")
    repeated = forms.BooleanField(required=False, label="In the repeated hour, after the clocks go back")
    length = LengthField(
        required=False, help_text="Leave this empty to use the length in the advertiser's request."
    )

    def __init__(self, draft: Schedule, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.draft = draft
        shares = sorted(
            draft.shares.select_related("advertiser"), key=lambda share: str(share.party).casefold()
        )
        self._shares = {choice_for(share): share for share in shares}
        self.fields["advertiser"] = forms.ChoiceField(
            choices=[(key, s.party) for key, s in self._shares.items()]
        )
        if not draft.day.has_repeated_hour:
            del self.fields["repeated"]

    def clean(self) -> None:
        if self.errors:
            return
        data, day = self.cleaned_data, self.draft.day
        seconds = [second for on in day.calendar_dates for second in day.occurrences(on, data["start"])]
        if not seconds:
            raise forms.ValidationError(
                {"start": "The clocks skip this time on this day, when they go forward. Choose another time."}
            )
        start = seconds[-1] if data.get("repeated") else seconds[0]
        share = self._shares[data["advertiser"]]
        end = start + (data["length"] or share.min_length or 1)
        self.slot = Slot(**share.whose, start=start, end=end)


def choice_for(row: Share | Slot) -> str:
    line = f"/{row.line}" if row.line > 1 else ""
    return f"{row.advertiser_id}{line} {row.campaign}".strip()


def start_fields(day: BroadcastDay, second: int) -> dict[str, Any]:
    """A second of the day as `SlotForm` shows it."""
    local = day.local(second)
    return {"start": local.time(), "repeated": bool(local.fold)}


class BlockForm(forms.Form):
    first_day = DateField(label="Date")
    start = StartField(label="From", required=False)
    end = EndField(label="To", required=False)
    last_day = DateField(label="Last date", required=False, help_text="Only if it lasts several days.")
    reason = forms.CharField(
        max_length=200, required=False, help_text="Advertisers who lose a spot see this."
    )

    def __init__(self, channel: Channel, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.channel = channel

    def clean(self) -> None:
        if self.cleaned_data.get("last_day") in (None, self.cleaned_data.get("first_day")):
            check_times(self, "start", "end")

    def block(self) -> Block:
        """An empty time is the start or the end of the broadcast day. Like a window, it may pass midnight."""
        data, turn = self.cleaned_data, self.channel.day_start
        opens = datetime.combine(data["first_day"], turn if data["start"] is None else data["start"])
        closes = datetime.combine(
            data["last_day"] or data["first_day"], turn if data["end"] is None else data["end"]
        )
        is_overnight = closes <= opens and closes.date() == opens.date()
        if is_overnight or data["end"] == time() or (data["end"] is None and data["last_day"]):
            closes += ONE_DAY
        return Block.between(self.channel, opens, closes, data["reason"])


class TakeoffForm(forms.Form):
    since = DateField(label="From", required=False, help_text="Leave it empty to begin now.")
