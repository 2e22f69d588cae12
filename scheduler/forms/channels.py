from datetime import time
from typing import Any

from django import forms

from scheduler.forms.fields import (
    LengthsField,
    StartField,
)
from scheduler.models import Channel


class ChannelForm(forms.ModelForm[Channel]):
    day_start = StartField(
        label="Broadcast day starts at",
        initial=time(6),
        help_text="With 06:00, Monday's schedule runs from 06:00 on Monday to 06:00 on Tuesday.",
    )

    closing_time = StartField(
        label="Requests close at",
        required=False,
        help_text=(
            "Optional. When a day's requests close, Fairslot plans a draft of that day. "
            "You still have to approve it."
        ),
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
            "hourly_limit",
            "closing_time",
            "closing_days",
            "playlist_name",
            "audio_folder",
            "archived",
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
            "closing_days": "With 1, requests for Tuesday close on Monday.",
            "playlist_name": (
                "%Y, %m and %d are the date, %H and %M the time, %a the weekday, "
                "and %n the break's number in its hour."
            ),
            "audio_folder": "Optional. Without it, a playlist looks for the audio beside itself.",
            "archived": (
                "An archived channel takes no new requests, breaks or files. "
                "Its approved days stay on record."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            for later in (
                "hourly_limit",
                "closing_time",
                "closing_days",
                "playlist_name",
                "audio_folder",
                "archived",
            ):
                del self.fields[later]
        else:
            self.fields["playlist_name"].required = False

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
            *args, initial={"separation": 15, "spot_lengths": [10, 15, 20, 30, 45, 60]}, **kwargs
        )

    def clean(self) -> None:
        super().clean()
        self.instance.sells_whole_day = self.cleaned_data.get("sells") == "day"


class WholeDayForm(forms.Form):
    sells = _sells_field(required=True)
