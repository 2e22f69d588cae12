from datetime import timedelta
from typing import Any

from django import forms

from scheduler.forms.fields import DateField, DaysField, EndField, LengthField, StartField
from scheduler.models import Channel, Request, Window

MOST_WINDOWS = 100


class RequestForm(forms.ModelForm[Request]):
    channel = forms.ModelChoiceField(Channel.objects.filter(archived=False), empty_label=None)
    first_day = DateField()
    last_day = DateField()
    min_length = LengthField(label="Shortest slot you can use", help_text="Such as 30 s or 1 min.")

    class Meta:
        model = Request
        fields = ["channel", "first_day", "last_day", "min_length"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            del self.fields["channel"]


def new_request(channel: Channel) -> dict[str, Any]:
    """What the form suggests: 30 seconds, for four weeks from tomorrow."""
    today = channel.clock.today()
    return {
        "channel": channel,
        "first_day": today + timedelta(days=1),
        "last_day": today + timedelta(days=28),
        "min_length": 30,
    }


class WindowForm(forms.Form):
    days = DaysField()
    start = StartField(label="From")
    end = EndField(label="To")


class BaseWindowFormSet(forms.BaseFormSet[WindowForm]):
    """Every row is optional, so that emptying one removes its window."""

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {"empty_permitted": True}

    def clean(self) -> None:
        if not any(self.errors) and not self.windows():
            raise forms.ValidationError("Choose at least one window.")

    def windows(self) -> list[Window]:
        return [Window(**form.cleaned_data) for form in self.forms if form.cleaned_data]


WindowFormSet = forms.formset_factory(
    WindowForm, BaseWindowFormSet, extra=2, max_num=MOST_WINDOWS, absolute_max=MOST_WINDOWS, validate_max=True
)
