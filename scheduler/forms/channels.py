"""Forms for a channel's settings, and for adding and changing its breaks."""

import re
from collections.abc import Sequence
from datetime import time
from typing import Any

from django import forms
from django.http import QueryDict

from scheduler.formats.reading.breaks import why_too_short
from scheduler.forms.fields import (
    DateField,
    DaysField,
    EndField,
    LengthField,
    LengthsField,
    StartField,
    check_times,
)
from scheduler.models import Break, Channel, weekdays

# The form for a new channel leaves these out.
_SET_LATER = ["hourly_limit", "closing_time", "closing_days", "archived"]
# The Playout tab has these. A program may still send them with the other settings.
_IF_SENT = ["playlist_name", "audio_folder"]


class ChannelForm(forms.ModelForm[Channel]):
    day_start = StartField(
        label="Broadcast day starts at",
        initial=time(6),
        help_text="With 06:00, Monday's schedule runs from 06:00 on Monday to 06:00 on Tuesday.",
    )

    closing_time = StartField(
        label="Requests close at",
        required=False,
        help_text=("Optional. When a day's requests close, Fairslot plans a draft of that day."),
    )

    spot_lengths = LengthsField(
        label="Spot lengths that it sells",
        required=False,
        help_text="Most stations sell 15, 30 and 60 seconds. Leave it empty to sell any length.",
    )

    class Meta:
        model = Channel
        fields = [
            "name",
            "slug",
            "time_zone",
            "day_start",
            "separation",
            "spot_lengths",
            "plan_ahead",
            "auto_approve",
            *_SET_LATER,
            *_IF_SENT,
        ]
        widgets = {"time_zone": forms.TextInput({"list": "zones", "autocomplete": "off"})}
        help_texts = {
            "slug": "Used in web addresses and commands. Use only letters, digits and hyphens.",
            "time_zone": "Such as Europe/London or America/New_York. All of the channel's times use it.",
            "hourly_limit": (
                "Optional. "
                "You cannot add breaks that would take any hour, such as 09:00 to 10:00, over this limit."
            ),
            "separation": (
                "With 15, which suits most stations, an advertiser is heard in breaks at least a quarter "
                "of an hour apart. Leave it empty for no such rule."
            ),
            "plan_ahead": "Fairslot then drafts each new day, and any day that a change affects. "
            "Leave it empty to plan by hand.",
            "auto_approve": (
                "Drafts go on air by themselves, unless they cut a promise, undo a change by hand, "
                "miss a guaranteed minimum or lack an advertisement. "
                "A day that is about to begin gets its draft in any case."
            ),
            "closing_days": "With 1, requests for Tuesday close on Monday.",
            "archived": (
                "An archived channel takes no new requests, breaks or files. "
                "Its approved days stay on record."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["playlist_name"].required = False
        unsent = [name for name in _IF_SENT if name not in self.data]
        for name in unsent if self.instance.pk else _SET_LATER + _IF_SENT:
            del self.fields[name]

    def clean_auto_approve(self) -> bool:
        if self.cleaned_data["auto_approve"] and self.cleaned_data.get("plan_ahead", 1) is None:
            raise forms.ValidationError("This needs planning ahead. Say how many days to keep planned.")
        return bool(self.cleaned_data["auto_approve"])

    def clean_playlist_name(self) -> str:
        return str(self.cleaned_data["playlist_name"] or Channel().playlist_name)


def _sells_field(required: bool) -> forms.ChoiceField:
    return forms.ChoiceField(
        label="Airtime is sold",
        choices=[("breaks", "In breaks"), ("day", "At any time of the day")],
        initial="breaks",
        required=required,
        widget=forms.RadioSelect,
        help_text="Without breaks, advertisers can fill the whole day with spots, back to back.",
    )


class NewChannelForm(ChannelForm):
    sells = _sells_field(required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(
            *args,
            initial={"plan_ahead": 14, "separation": 15, "spot_lengths": [10, 15, 20, 30, 45, 60]},
            **kwargs,
        )

    def clean(self) -> None:
        super().clean()
        self.instance.sells_whole_day = self.cleaned_data.get("sells") == "day"


class WholeDayForm(forms.Form):
    sells = _sells_field(required=True)


def _holds_a_spot(length: int) -> None:
    if cause := why_too_short(length):
        raise forms.ValidationError(cause)


class BreakForm(forms.Form):
    days = DaysField(label="Every week on", required=False, initial="daily")
    date = DateField(label="Or only on", required=False)
    weekly = forms.ChoiceField(
        label="On that date",
        choices=[
            ("keep", "Add it to the day's weekly breaks"),
            ("replace", "Replace the day's weekly breaks"),
        ],
        initial="keep",
        required=False,
        widget=forms.RadioSelect,
    )
    start = StartField(label="Starts at")
    length = LengthField(initial=120, validators=[_holds_a_spot])

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["days"] or self.cleaned_data["date"]):
            raise forms.ValidationError("Give the days of the week, or a date.")

    @property
    def keeps_weekly(self) -> bool:
        return bool(self.cleaned_data["weekly"] != "replace")

    def breaks(self) -> list[Break]:
        data = self.cleaned_data
        days = None if data["date"] else data["days"]
        return [Break(days=days, date=data["date"], start=data["start"], length=data["length"])]


class PatternForm(forms.Form):
    """The same breaks in every hour of a stretch of the day."""

    minutes = forms.CharField(
        label="Minutes past the hour",
        initial=":20 and :50",
        max_length=200,
        widget=forms.TextInput({"size": 14}),
    )
    length = LengthField(initial=120, validators=[_holds_a_spot])
    first = StartField(label="From", initial=time(6))
    last = EndField(label="To", initial=time(22))
    days = DaysField(initial="daily")

    def clean_minutes(self) -> list[int]:
        words = re.sub(r"\band\b|[,;&]", " ", self.cleaned_data["minutes"]).split()
        if not words or not all(re.fullmatch(r":?[0-5]?[0-9]", word) for word in words):
            raise forms.ValidationError("Write minutes from 0 to 59, like :20 and :50.")
        return sorted({int(word.lstrip(":")) for word in words})

    def clean(self) -> None:
        check_times(self, "first", "last")
        if not self.errors and not self.breaks():
            raise forms.ValidationError(
                "This would add no breaks: none of those minutes falls between “From” and “To”."
            )

    def breaks(self) -> list[Break]:
        """As with a window, the days are those on which the stretch starts, though it may pass midnight."""
        first, last, days = (self.cleaned_data[name] for name in ("first", "last", "days"))
        next_days = weekdays.to_bits((day + 1) % 7 for day in weekdays.from_bits(days))
        starts = [time(hour, minute) for hour in range(24) for minute in self.cleaned_data["minutes"]]
        return [
            Break(days=days if start >= first else next_days, start=start, length=self.cleaned_data["length"])
            for start in starts
            if (first <= start < last if first < last else not last <= start < first)
        ]


class ChangeBreaksForm(forms.Form):
    """It starts with what the chosen breaks have in common."""

    start = StartField(label="Starts at")
    length = LengthField(required=False, validators=[_holds_a_spot])
    days = DaysField(label="Every week on", required=False)

    def __init__(self, chosen: Sequence[Break], data: QueryDict | None) -> None:
        super().__init__(data, initial={"start": chosen[0].start})
        if len(chosen) > 1:
            self.fields["start"].label = "The first starts at"
            self.fields["start"].help_text = "The others move by as much."
        for name in ("length", "days"):
            if len({getattr(each, name) for each in chosen}) == 1:
                self.initial[name] = getattr(chosen[0], name)
            else:
                self.fields[name].help_text = "They differ. Leave it empty, and each keeps its own."
                self.fields[name].widget.attrs.pop("placeholder", None)
        if any(each.date for each in chosen):
            del self.fields["days"]
