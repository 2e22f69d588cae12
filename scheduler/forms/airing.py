"""Forms about what aired."""

from django import forms

from scheduler.forms.fields import DateField
from scheduler.models import Outcome


class MarkForm(forms.Form):
    """Each button names an outcome and the starts of the slots that it is for: `aired:120,150`."""

    date = DateField()
    mark = forms.RegexField(rf"\A({'|'.join(Outcome.values)}):[0-9]{{1,6}}(,[0-9]{{1,6}}){{0,499}}\Z")

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.cleaned_data["mark"].partition(":")[0])

    @property
    def starts(self) -> list[int]:
        return [int(start) for start in self.cleaned_data["mark"].partition(":")[2].split(",")]


class PeriodForm(forms.Form):
    first = DateField(label="From")
    last = DateField(label="To")
