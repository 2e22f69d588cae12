"""Forms about what aired."""

from collections.abc import Mapping, Sized
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from scheduler.clock import EARLIEST, LATEST
from scheduler.forms.fields import DateField
from scheduler.models import Advertiser, Outcome
from scheduler.wording import spots_in_words
from scheduler.workflows.airing.statements import MOST_DAYS


class MarkForm(forms.Form):
    """A button names an outcome for the ticked slots, or for those with some starts: `aired:120,150`."""

    date = DateField()
    mark = forms.RegexField(rf"\A({'|'.join(Outcome.values)})(:[0-9,]{{1,50000}})?\Z")
    start = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.cleaned_data["mark"].partition(":")[0])

    @property
    def starts(self) -> list[int]:
        named = self.cleaned_data["mark"].partition(":")[2]
        texts = named.split(",") if named else self.cleaned_data["start"]
        return [int(text) for text in texts if text.isdecimal() and len(text) < 7]


class SettlementForm(forms.Form):
    choosing = forms.BooleanField(initial=True, required=False, widget=forms.HiddenInput)
    spots = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    note = forms.CharField(
        max_length=200, required=False, help_text="Such as “Credited in March”. The statement shows it."
    )

    def __init__(self, data: Any, owed: Mapping[str, Sized]) -> None:
        super().__init__(data, initial={"spots": list(owed)})
        choices = [(name, f"{name} ({spots_in_words(len(own))})") for name, own in owed.items()]
        self.fields["spots"].choices = choices  # type: ignore[attr-defined]
        self.fields["spots"].required = bool(self["choosing"].data)

    @property
    def chosen(self) -> list[str] | None:
        return self.cleaned_data["spots"] or None


class PeriodForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "The last day is before the first day.")
        elif first and last and (last - first).days >= MOST_DAYS:
            self.add_error("last", f"Choose at most {MOST_DAYS} days.")
        return self.cleaned_data


class PairForm(PeriodForm):
    one = forms.ModelChoiceField(Advertiser.objects.all(), label="Advertiser", empty_label="Choose one")
    other = forms.ModelChoiceField(Advertiser.objects.all(), label="Beside", empty_label="Choose one")

    def clean(self) -> dict[str, Any]:
        if (one := self.cleaned_data.get("one")) and one == self.cleaned_data.get("other"):
            self.add_error("other", "Choose two different advertisers.")
        return super().clean()


class MonthForm(forms.Form):
    month = forms.DateField(
        input_formats=["%Y-%m"],
        widget=forms.TextInput({"type": "month", "size": 8}),
        validators=[MinValueValidator(EARLIEST), MaxValueValidator(LATEST)],
        error_messages={"invalid": "Write the month like 2027-04."},
    )
