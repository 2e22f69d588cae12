from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.boundfield import BoundField
from django.http import QueryDict
from django.utils.text import capfirst

from scheduler.formats.options import MOST_BYTES, Options
from scheduler.formats.tables.headers import column_in_words, heading_key
from scheduler.formats.tables.ignored_rows_and_columns import names_a_channel
from scheduler.formats.tables.table import Heading, Outline
from scheduler.formats.writing.spreadsheets import TEMPLATES
from scheduler.forms.fields import DateField
from scheduler.models import Period
from scheduler.workflows.files.exporting import FORMATS


class _FileField(forms.FileField):
    widget = forms.FileInput({"data-most-megabytes": MOST_BYTES // 2**20})

    def validate(self, value: "UploadedFile[bytes]") -> None:
        super().validate(value)
        if (value.size or 0) > MOST_BYTES:
            raise forms.ValidationError(f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label="The file holds", choices=[(kind, kind.capitalize()) for kind in TEMPLATES]
    )
    file = _FileField(
        max_length=255,
        help_text=(
            "A CSV, TSV or Excel (XLSX) file. Programmes can also come from an iCalendar or XMLTV file."
        ),
    )


class LogForm(forms.Form):
    date = DateField(help_text="A log runs from midnight to midnight.")
    file = _FileField(
        max_length=255,
        allow_empty_file=True,  # its preview explains why a report may be empty
        help_text="Rivendell's reconciliation report, LibreTime's or AzuraCast's history, "
        "or any table of times and titles.",
    )


class OptionsForm(forms.Form):
    """Carries the answers to a file's ambiguities from one preview to the next."""

    date_order = forms.ChoiceField(choices=[("dmy", "dmy"), ("mdy", "mdy")], required=False)
    encoding = forms.CharField(max_length=40, required=False)
    sheet = forms.CharField(max_length=200, required=False, strip=False)
    guide_channel = forms.CharField(max_length=500, required=False)
    guide_clock = forms.ChoiceField(choices=[("utc", "utc"), ("channel", "channel")], required=False)
    same_number = forms.ChoiceField(choices=[("lines", "lines"), ("once", "once")], required=False)
    spots_are = forms.ChoiceField(choices=Period, required=False)
    date = DateField(required=False)

    def options(self) -> Options:
        return Options(**self.cleaned_data) if self.is_valid() else Options()


class ColumnsForm(forms.Form):
    """Which column is which, and which rows to keep."""

    SENT = "column-0"

    def __init__(self, data: QueryDict, outline: Outline, options: Options) -> None:
        super().__init__(data if self.SENT in data else None)
        self._headings = outline.headings
        columns = [("", "Ignore"), *((name, capfirst(column_in_words(name))) for name in outline.columns)]
        for place, heading in enumerate(self._headings):
            self.fields[f"column-{place}"] = forms.ChoiceField(
                label=heading.text, choices=columns, required=False, initial=heading.column
            )
            kept = [value for text, value in options.keep if heading_key(text) == heading_key(heading.text)]
            if kept or heading.can_choose_rows:
                self.fields[f"keep-{place}"] = forms.MultipleChoiceField(
                    label=f"Keep only the rows whose {heading.text} is",
                    choices=[(value, value or "empty") for value in dict.fromkeys([*heading.values, *kept])],
                    widget=forms.CheckboxSelectMultiple,
                    required=False,
                    initial=kept,
                )

    def rows(self) -> Iterator[tuple[Heading, BoundField, BoundField | None]]:
        for place, heading in enumerate(self._headings):
            keep = f"keep-{place}"
            yield heading, self[f"column-{place}"], self[keep] if keep in self.fields else None

    def clean(self) -> None:
        first: dict[str, str] = {}
        for heading, field, _ in self.rows():
            name = self.cleaned_data.get(field.name)
            if name and first.setdefault(name, heading.text) != heading.text:
                self.add_error(field.name, f"“{first[name]}” is read as this already. Ignore one of the two.")

    def applied_to(self, options: Options) -> Options:
        """An ignored column of channels is not passed on, so the reader still asks which channel to load."""
        columns, keep = [], list[tuple[str, str]]()
        for heading, field, kept in self.rows():
            if (name := self.cleaned_data[field.name]) or not names_a_channel(heading.text):
                columns.append((heading.text, name))
            keep += [(heading.text, value) for value in (self.cleaned_data[kept.name] if kept else [])]
        return replace(options, columns=tuple(columns), keep=tuple(keep))


class ExportForm(forms.Form):
    """An address may ask for any format. The list leaves out billing, which Month has, and the engine's."""

    format = forms.ChoiceField(label="File", choices=FORMATS)
    date = DateField(required=False, help_text="A traffic log runs from midnight to midnight.")
    days = forms.IntegerField(label="Days from then on", required=False, min_value=1, initial=1)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        listed = [(name, label) for name, label in FORMATS.items() if name not in ("billing", "problem")]
        self.fields["format"].widget.choices = listed

    def clean_days(self) -> int:
        """The breaks and requests have no days, whatever the field still holds."""
        is_undated = self.cleaned_data.get("format") in ("breaks", "requests")
        return 1 if is_undated else self.cleaned_data["days"] or 1
