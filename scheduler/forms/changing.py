"""Forms for changing days after their approval."""

from datetime import datetime, time
from typing import Any

from django import forms

from scheduler.clock import ONE_DAY
from scheduler.forms.fields import DateField, EndField, StartField, check_times
from scheduler.models import Block, Channel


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
