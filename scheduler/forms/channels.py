from typing import Any

from django import forms

from scheduler.forms.fields import DateField, DaysField, LengthField, StartField
from scheduler.models import Break, Channel


class ChannelForm(forms.ModelForm[Channel]):
    day_start = StartField(
        label="Broadcast day starts at",
        initial="06:00",
        help_text="The small hours before this belong to the day before.",
    )

    class Meta:
        model = Channel
        fields = ["name", "slug", "time_zone", "day_start", "hourly_limit", "archived"]
        widgets = {"time_zone": forms.TextInput({"list": "zones", "autocomplete": "off"})}
        help_texts = {
            "slug": "For addresses and commands: letters, digits and hyphens.",
            "time_zone": "Such as Europe/London or America/New_York. All of the channel's times use it.",
            "hourly_limit": "Optional. Breaks that would put a clock hour over it are refused.",
            "archived": "An archived channel takes no requests. Its approved days stay on record.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["archived"]


class BreakForm(forms.Form):
    days = DaysField(label="Every week on", required=False, initial="daily")
    date = DateField(
        label="Or only on", required=False, help_text="Dated breaks replace the weekly ones on their day."
    )
    start = StartField(label="Starts at")
    length = LengthField(initial=120)

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["days"] or self.cleaned_data["date"]):
            raise forms.ValidationError("Give the days of the week, or a date.")

    def breaks(self) -> list[Break]:
        data = self.cleaned_data
        days = None if data["date"] else data["days"]
        return [Break(days=days, date=data["date"], start=data["start"], length=data["length"])]
