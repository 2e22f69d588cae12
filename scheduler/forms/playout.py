"""How a channel's days are written for its playout system."""

from typing import Any

from django import forms

from scheduler.errors import Refused
from scheduler.formats.writing.log_templates import LineTemplate
from scheduler.models import Channel
from scheduler.workflows.files import bundling


class PlayoutForm(forms.ModelForm[Channel]):
    playout_formats = forms.MultipleChoiceField(
        label="The playout folder holds",
        choices=bundling.FORMATS,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    log_line = forms.CharField(  # spaces count in a line of fixed columns
        label="Line for each spot",
        max_length=300,
        strip=False,
        widget=forms.TextInput({"spellcheck": "false"}),
    )

    class Meta:
        model = Channel
        fields = ["playout_formats", "playlist_name", "audio_folder", "log_line", "log_name", "log_encoding"]
        help_texts = {
            "playlist_name": (
                "%Y, %m and %d are the date, %H and %M the time, %a the weekday, "
                "and %n the break's number in its hour."
            ),
            "audio_folder": "Optional. Without it, a playlist looks for the audio beside itself.",
            "log_name": "%Y, %y, %m and %d are the date, and %a the weekday.",
        }

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "log_line" in data and "log_encoding" in data:
            try:
                LineTemplate(data["log_line"], data["log_encoding"])
            except Refused as refusal:
                self.add_error("log_line", str(refusal))
        return data
