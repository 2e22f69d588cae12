"""Forms about what aired."""

from django import forms

from scheduler.forms.fields import DateField
from scheduler.models import Outcome


class MarkForm(forms.Form):
    """A button names an outcome for the ticked slots, or for those with some starts: `aired:120,150`."""

    date = DateField()
    mark = forms.RegexField(rf"\A({'|'.join(Outcome.values)})(:[0-9,]{{1,3500}})?\Z")
    start = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.cleaned_data["mark"].partition(":")[0])

    @property
    def starts(self) -> list[int]:
        named = self.cleaned_data["mark"].partition(":")[2]
        texts = named.split(",") if named else self.cleaned_data["start"]
        return [int(text) for text in texts if text.isdecimal() and len(text) < 7]


class PeriodForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")
