from django import forms

from scheduler.forms.requests import WindowForm

MOST_DAYPARTS = 30


class DaypartForm(WindowForm):
    name = forms.CharField(max_length=60)

    field_order = ["name"]


DaypartFormSet = forms.formset_factory(
    DaypartForm, extra=2, max_num=MOST_DAYPARTS, absolute_max=MOST_DAYPARTS, validate_max=True
)
