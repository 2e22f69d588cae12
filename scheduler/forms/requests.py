from collections.abc import Sequence
from datetime import time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db import models
from django.http import QueryDict
from django.utils.text import capfirst

from scheduler.formats.reading.requests import MOST_WINDOWS
from scheduler.forms.fields import DateField, DaysField, EndField, LengthField, StartField, check_times
from scheduler.habits import dated
from scheduler.models import Channel, Daypart, Request, Window, weekdays
from scheduler.models.terms import DATES, LENGTHS, TERMS, highest
from scheduler.workflows.sales import request_limits


def _form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """Dates and lengths are read as a file's are."""
    if field.name in (*DATES, *LENGTHS):
        kind = DateField if field.name in DATES else LengthField
        return kind(label=capfirst(field.verbose_name), required=not field.blank, help_text=field.help_text)
    if field.name in TERMS and (most := highest(field.name)):
        options |= {"min_value": 1, "max_value": most}
    return field.formfield(**options)


class RequestForm(forms.ModelForm[Request]):
    amount = forms.ChoiceField(choices=[("number", "number"), ("fair", "fair")], required=False)
    applies_from = DateField(
        label="Apply the change from",
        required=False,
        help_text="Leave it empty to change everything that has not aired yet.",
    )
    anyway = forms.BooleanField(label="Promise it anyway, and cut promises in proportion", required=False)
    channel = forms.ModelChoiceField(Channel.objects.filter(archived=False), empty_label=None)
    min_length = LengthField(label="Length", help_text="Such as 30 s or 1 min.")
    whole_spots = forms.TypedChoiceField(
        label="Slots",
        choices=[
            (True, "My advertisement is exactly this long"),
            (False, "Any slot at least this long will do"),
        ],
        coerce=lambda text: text == "True",
        required=False,
        widget=forms.RadioSelect,
    )

    class Meta:
        model = Request
        fields = ["campaign", "channel", *TERMS]
        formfield_callback = _form_field
        labels = {"promised": "The station promises this number"}
        help_texts = {"campaign": "Optional. Give it a name to run it beside another of your requests."}

    does_not_fit = False

    def __init__(self, *args: Any, as_station: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:  # stored slots belong to a channel and a campaign, so neither can change
            del self.fields["channel"], self.fields["campaign"]
            for terms in self.instance.terms_before_a_change:
                self.initial["applies_from"] = terms.until + timedelta(days=1)
        else:
            del self.fields["applies_from"]
        if not as_station:
            del self.fields["promised"], self.fields["anyway"]

    def more(self) -> list[forms.BoundField]:
        """The fields that most requests leave as they are."""
        in_view = (*DATES, "min_length", "spots_per_week", "promised")
        return [self[name] for name in TERMS if name not in in_view]

    def more_matters(self) -> bool:
        """Whether to show those fields. A refusal of the whole request may ask for a lower limit."""
        return bool(self.non_field_errors() or any(field.errors for field in self.more()))

    @property
    def orders_a_number(self) -> bool:
        return bool(self["spots_per_week"].value()) and not self._gave_up_its_number()

    def _gave_up_its_number(self) -> bool:
        """Without JavaScript, a number can stand beside “as many as is fair”. The one that changed counts."""
        return self["amount"].data == "fair" and "spots_per_week" not in self.changed_data

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if self._gave_up_its_number():
            data["spots_per_week"] = None
        elif data.get("amount") == "number" and not data.get("spots_per_week") and "spots_per_week" in data:
            self.add_error("spots_per_week", "Say how many spots a week, or choose “As many as is fair”.")
        if data.get("spots_per_week") and not self["whole_spots"].data:
            data["whole_spots"] = True
        data["whole_spots"] = bool(data.get("whole_spots"))
        if self.initial.get("applies_from") and not data.get("applies_from"):
            data["applies_from"] = self.instance.channel.clock.today()
        if channel := self.instance.channel if self.instance.pk else data.get("channel"):
            self._check_length(channel)
            self._check_not_past(channel)

    def _check_length(self, channel: Channel) -> None:
        data, stored = self.cleaned_data, self.instance
        if "min_length" in data:
            typed = Request(min_length=data["min_length"], whole_spots=data["whole_spots"])
            before = (stored.min_length, stored.whole_spots) if stored.pk else None
            if cause := request_limits.unsold_length(channel, typed, before):
                self.add_error("min_length", cause)

    def _check_not_past(self, channel: Channel) -> None:
        """A stored request that keeps its first day may have ended, or be ended now."""
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        today = channel.clock.today()
        if first and last and first <= last < today and first != self.instance.first_day:
            self.add_error("last_day", f"All of these days have passed. Today is {dated(today)}.")


def new_request(channel: Channel) -> dict[str, Any]:
    """What the form suggests: one 30-second spot a break, for four weeks from the first open day."""
    first = channel.first_open_day() or channel.clock.today() + timedelta(days=1)
    return {
        "channel": channel,
        "first_day": first,
        "last_day": first + timedelta(days=27),
        "min_length": min(channel.spot_lengths or [30], key=lambda length: abs(length - 30)),
        "whole_spots": True,
        "max_per_break": 1,
    }


class WindowForm(forms.Form):
    days = DaysField()
    start = StartField(label="From")
    end = EndField(label="To")

    def clean(self) -> None:
        check_times(self, "start", "end")


class BaseWindowFormSet(forms.BaseFormSet[WindowForm]):
    """Every row is optional, so that emptying one removes its window."""

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {"empty_permitted": True}

    @cached_property
    def ticked(self) -> list[Daypart]:
        keys = [key.removeprefix("daypart-") for key in self.data if key.startswith("daypart-")]
        return [daypart for daypart in Daypart.objects.all() if str(daypart.pk) in keys]

    def clean(self) -> None:
        if not any(self.errors) and not self.windows() and not self.programmes():
            raise forms.ValidationError(
                "Choose when you would like to be heard: "
                "tick a part of the day or a programme, or give some hours."
            )
        if len(self.windows()) + len(self.programmes()) > MOST_WINDOWS:
            raise forms.ValidationError(
                f"A request can have at most {MOST_WINDOWS} rows of times and programmes. "
                "Remove some, or join times that are next to each other."
            )

    def programmes(self, stored: Sequence[Window] = ()) -> list[Window]:
        """A window for each ticked programme. One that was stored for certain days keeps them."""
        ticked = self.data.getlist("programme") if isinstance(self.data, QueryDict) else []
        titles = dict.fromkeys(title for title in ticked if 0 < len(title) <= 200 and "\0" not in title)
        return [
            Window(days=days, start=time(), end=time(), programme=title)
            for title in titles
            for days in [w.days for w in stored if w.programme == title] or [weekdays.EVERY_DAY]
        ]

    def windows(self) -> list[Window]:
        """The rows that can be read, and the ticked dayparts."""
        typed = [Window(**form.cleaned_data) for form in self.forms if form.is_valid() and form.cleaned_data]
        return typed + [Window(days=part.days, start=part.start, end=part.end) for part in self.ticked]

    def unfinished(self) -> list[dict[str, Any]]:
        """The rows that cannot be read yet, as typed."""
        return [{field.name: field.data for field in form} for form in self.forms if form.errors]


WindowFormSet = forms.formset_factory(
    WindowForm, BaseWindowFormSet, extra=2, max_num=MOST_WINDOWS, absolute_max=MOST_WINDOWS, validate_max=True
)
