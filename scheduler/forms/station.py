"""Forms for the station's settings and its dayparts."""

from django import forms

from scheduler.formats.spelling import name_key
from scheduler.forms.fields import StartField
from scheduler.forms.requests import WindowForm
from scheduler.models import Station

MOST_DAYPARTS = 30


class StationForm(forms.ModelForm[Station]):
    reminder_time = StartField(
        label="Remind operators at",
        required=False,
        help_text=(
            "If a channel's next day is still not approved at this time, every operator gets an e-mail. "
            "Leave it empty for no reminder."
        ),
    )
    accepts_requests = forms.BooleanField(
        label="Advertisers' own requests wait to be accepted",
        required=False,
        help_text="So does any change that asks for more. Otherwise they count at once.",
    )

    class Meta:
        model = Station
        fields = ["name", "twelve_hour", "date_format", "currency", "accepts_requests", "reminder_time"]
        widgets = {"twelve_hour": forms.RadioSelect, "date_format": forms.RadioSelect}
        help_texts = {
            "name": "Advertisers see it on every page, in e-mail and on their statements.",
            "currency": "Such as £ or EUR. Give it to have the request form ask for prices.",
        }

    def clean_name(self) -> str:
        return " ".join(self.cleaned_data["name"].split())


class DaypartForm(WindowForm):
    name = forms.CharField(max_length=60)

    field_order = ["name"]


class _Dayparts(forms.BaseFormSet):  # type: ignore[type-arg]
    def clean(self) -> None:
        taken = set()
        for row in self.forms:
            if name := name_key(row.cleaned_data.get("name", "")):
                if name in taken:
                    row.add_error("name", "Another daypart has this name.")
                taken.add(name)


DaypartFormSet = forms.formset_factory(
    DaypartForm, _Dayparts, extra=2, max_num=MOST_DAYPARTS, absolute_max=MOST_DAYPARTS, validate_max=True
)
