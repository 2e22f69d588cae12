from django import forms

from scheduler.formats.options import MOST_BYTES, Options
from scheduler.formats.writing.examples import TEMPLATES
from scheduler.forms.fields import DateField
from scheduler.workflows.files.exporting import FORMATS


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label="The file holds", choices=[(kind, kind.capitalize()) for kind in TEMPLATES]
    )
    file = forms.FileField(
        max_length=255,
        help_text=(
            "A CSV, TSV or Excel (XLSX) file. Programmes can also come from an iCalendar or XMLTV file."
        ),
    )

    def clean_file(self) -> object:
        file = self.cleaned_data["file"]
        if file.size > MOST_BYTES:
            raise forms.ValidationError(f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
        return file


class OptionsForm(forms.Form):
    """Carries the answers to a file's ambiguities from one preview to the next."""

    date_order = forms.ChoiceField(choices=[("dmy", "dmy"), ("mdy", "mdy")], required=False)
    encoding = forms.CharField(max_length=40, required=False)
    sheet = forms.CharField(max_length=200, required=False, strip=False)
    guide_channel = forms.CharField(max_length=500, required=False)

    def options(self) -> Options:
        return Options(**self.cleaned_data) if self.is_valid() else Options()


class ExportForm(forms.Form):
    format = forms.ChoiceField(label="File", choices=FORMATS)
    date = DateField(required=False, help_text="A Rivendell log runs from midnight to midnight.")
