"""Form fields that read the same spellings as files, and the templates that draw them."""

from collections.abc import Callable
from datetime import time
from typing import Any, ClassVar

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.functional import lazy

from scheduler import display_style
from scheduler.formats import spelling


class SpelledField(forms.Field):
    read: ClassVar[Callable[[str], Any]]
    write: ClassVar[Callable[[Any], str]]
    attrs: ClassVar[dict[str, Any]] = {}

    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip()
        if len(text) > 100:
            raise forms.ValidationError("This is too long.")
        try:
            return type(self).read(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        return value if value is None or isinstance(value, str) else type(self).write(value)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "maxlength": 100, **self.attrs}


class DaysField(SpelledField):
    read, write = spelling.read_days, spelling.write_days
    attrs = {"placeholder": "Mon-Fri", "size": "12"}


class StartField(SpelledField):
    read, write = spelling.read_start, display_style.timed
    attrs = {"placeholder": lazy(display_style.timed, str)(time(6)), "size": "8"}


class EndField(SpelledField):
    read, write = spelling.read_end, display_style.timed_end
    attrs = {"placeholder": lazy(display_style.timed, str)(time(10)), "size": "8"}


class LengthField(SpelledField):
    read, write = spelling.read_length, spelling.write_length
    attrs = {"size": "10"}


class LengthsField(SpelledField):
    read, write = spelling.read_lengths, spelling.write_lengths
    attrs = {"placeholder": "15, 30, 60"}

    def to_python(self, value: Any) -> Any:
        return super().to_python(value) or []


class MoneyField(SpelledField):
    read, write = spelling.read_money, str
    attrs = {"size": "10", "inputmode": "decimal"}


class DateField(SpelledField):
    read, write = spelling.read_date, str
    widget = forms.TextInput({"type": "date"})

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {}


def check_times(form: forms.Form, start: str, end: str) -> None:
    """Ask about a start and an end that may be on a 12-hour clock."""
    try:
        spelling.check_span(form[start].data or "", form[end].data or "")
    except ValueError as error:
        form.add_error(end, str(error))


class Renderer(TemplatesSetting):
    """Draws every form from the project's own templates."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
