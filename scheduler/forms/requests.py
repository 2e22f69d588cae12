from collections.abc import Sequence
from datetime import time, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db import models
from django.http import QueryDict
from django.utils.text import capfirst

from scheduler.display_style import dated
from scheduler.formats.reading.requests import MOST_WINDOWS
from scheduler.forms.fields import (
    DateField,
    DaysField,
    EndField,
    LengthField,
    MoneyField,
    StartField,
    check_times,
)
from scheduler.models import Channel, Daypart, Request, Window, weekdays
from scheduler.models.terms import DATES, LENGTHS, NUMBERS, PRICES, STATIONS_OWN, TERMS, highest
from scheduler.workflows.sales import request_limits

AMOUNTS = {"day": "spots_per_day", "number": "spots_per_week", "run": "spots_in_all"}
ANYWAY = "Promise it anyway, and cut promises in proportion"


def _form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """Dates, lengths and prices are read as a file's are."""
    if field.name in (*DATES, *LENGTHS, *PRICES):
        kind = DateField if field.name in DATES else LengthField if field.name in LENGTHS else MoneyField
        return kind(label=capfirst(field.verbose_name), required=not field.blank, help_text=field.help_text)
    if field.name in TERMS and (most := highest(field.name)):
        options |= {"min_value": 1, "max_value": most}
    return field.formfield(**options)


class RequestForm(forms.ModelForm[Request]):
    amount = forms.ChoiceField(choices=[(name, name) for name in (*AMOUNTS, "fair")], required=False)
    as_line = forms.BooleanField(label="Add it as another line, on top of that one", required=False)
    applies_from = DateField(
        label="Apply the change from",
        required=False,
        help_text="Leave it empty to change everything that has not aired yet.",
    )
    anyway = forms.BooleanField(label=ANYWAY, required=False)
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
        labels = {
            "promised": "The station promises this number",
            "filler": "Filler: a promotion or a public-service message",
        }
        help_texts = {"campaign": "Optional. Requests with one name are the lines of one order."}

    does_not_fit = overlaps = False

    def __init__(self, *args: Any, as_station: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:  # stored slots belong to a channel and a campaign, so neither can change
            del self.fields["channel"], self.fields["campaign"], self.fields["as_line"]
            for terms in self.instance.terms_before_a_change:
                self.initial["applies_from"] = terms.until + timedelta(days=1)
        if not self.instance.pk or self.instance.waits:
            del self.fields["applies_from"]
        for name in () if as_station else (*STATIONS_OWN, "anyway"):
            del self.fields[name]
        for name in (*PRICES, "reference") if self.is_bound else ():
            if name in self.fields and name not in self.data:  # a program may know nothing of these
                self.fields[name].disabled = True

    def more(self) -> list[forms.BoundField]:
        """The fields that most requests leave as they are."""
        in_view = (*DATES, "min_length", *NUMBERS.values(), *STATIONS_OWN)
        return [self[name] for name in TERMS if name not in in_view]

    def prices(self) -> list[forms.BoundField]:
        return [self[name] for name in PRICES if name in self.fields]

    def more_matters(self) -> bool:
        """Whether to show those fields. A refusal of the whole request may ask for a lower limit."""
        return bool(self.non_field_errors() or any(field.errors for field in self.more()))

    def amounts(self) -> list[tuple[str, forms.BoundField, bool]]:
        """Each kind of number, its field, and whether it is the one that is chosen."""
        meant = self._numbers_meant()
        return [
            (kind, self[name], name in meant or bool(self[name].errors)) for kind, name in AMOUNTS.items()
        ]

    def is_fair(self) -> bool:
        return not any(is_chosen for *_, is_chosen in self.amounts())

    def _numbers_meant(self) -> list[str]:
        """Without JavaScript, an old number can stand beside a new choice. Whatever changed counts."""
        given = [name for name in AMOUNTS.values() if self[name].value()]
        if changed := [name for name in given if self.is_bound and name in self.changed_data]:
            return changed
        return [name for name in given if not self["amount"].data or AMOUNTS.get(self["amount"].data) == name]

    def clean(self) -> None:
        super().clean()
        data, meant = self.cleaned_data, self._numbers_meant()
        data |= {name: None for name in AMOUNTS.values() if name not in meant and name in data}
        if not meant and (name := AMOUNTS.get(data.get("amount", ""))):
            self.add_error(name, f"Say how many {TERMS[name].verbose_name}, or choose “As many as is fair”.")
        if meant and not self["whole_spots"].data:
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


def another_line(like: Request) -> dict[str, Any]:
    """What the form suggests for a second line of an order. Its times and its number are its own."""
    shared = (
        "last_day",
        "min_length",
        "whole_spots",
        "max_per_break",
        "promised",
        "price",
        "reference",
        "filler",
    )
    first = min(like.last_day, max(like.first_day, new_request(like.channel)["first_day"]))
    suggested = {name: getattr(like, name) for name in ("channel", "campaign", *shared)}
    return suggested | {"first_day": first, "as_line": True}


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[(name, name) for name in ("accept", "promise", "decline")])
    anyway = forms.BooleanField(label=ANYWAY, required=False)
    reason = forms.CharField(
        label="Reason for declining",
        max_length=500,
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="The advertiser is told this.",
    )

    does_not_fit = False

    def clean(self) -> None:
        if self.cleaned_data.get("decision") == "decline" and self.cleaned_data.get("reason") == "":
            self.add_error("reason", "Say why, so that the advertiser knows what to ask for instead.")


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
