from django import forms

from scheduler.models import Effort, Method


class PlanForm(forms.Form):
    method = forms.ChoiceField(choices=Method.choices, initial=Method.BEST)
    effort = forms.ChoiceField(
        choices=Effort.choices, initial=Effort.NORMAL, help_text="A longer search may find a fairer schedule."
    )
