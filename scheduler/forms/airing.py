"""Forms about what aired."""

from typing import Any

from django import forms

from scheduler.forms.fields import DateField
from scheduler.models import Advertiser, Outcome
from scheduler.workflows.airing.statements import MOST_DAYS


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


class FairnessForm(PeriodForm):
    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day is before the first day.")
        elif first and last and (last - first).days >= MOST_DAYS:
            self.add_error("last", f"Choose at most {MOST_DAYS} days.")
        return self.cleaned_data


class PairForm(FairnessForm):
    one = forms.ModelChoiceField(Advertiser.objects.all(), label="Advertiser", empty_label="Choose one")
    other = forms.ModelChoiceField(Advertiser.objects.all(), label="Beside", empty_label="Choose one")

    def clean(self) -> dict[str, Any]:
        if (one := self.cleaned_data.get("one")) and one == self.cleaned_data.get("other"):
            self.add_error("other", "Choose two different advertisers.")
        return super().clean()
