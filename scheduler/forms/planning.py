from django import forms

from scheduler.models import Method


class PlanForm(forms.Form):
    method = forms.ChoiceField(choices=Method.choices, initial=Method.BEST)
