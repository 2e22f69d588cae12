"""Sending in and changing an advertisement."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from django import forms

from scheduler.errors import Refused
from scheduler.formats.audio import KINDS, MOST_AUDIO_BYTES, PADDING, read_audio
from scheduler.formats.spelling import write_length
from scheduler.forms.fields import DateField, LengthField
from scheduler.models import Advertisement, Audio, Request, Upload, User


class AdvertisementForm(forms.ModelForm[Advertisement]):
    file = forms.FileField(
        label="Audio",
        required=False,
        max_length=255,
        widget=forms.FileInput(
            {
                "accept": ".wav,.mp3,.mp2,.m4a,.flac,.ogg,.oga,.opus",
                "data-most-megabytes": MOST_AUDIO_BYTES // 2**20,
            }
        ),
        help_text=f"{KINDS}, up to {MOST_AUDIO_BYTES // 2**20} MB.",
    )
    kept = forms.ModelChoiceField(
        Upload.objects.none(),
        required=False,
        error_messages={
            "invalid_choice": "The audio that you chose before is no longer kept. Choose it again."
        },
    )
    length = LengthField(required=False, help_text="Such as 30 s. With audio, you can leave this empty.")
    first_day = DateField(required=False)
    last_day = DateField(required=False)

    FIRST = ("title", "file", "kept", "script", "length")

    kept_audio: Upload | None = None
    """What the page offers to use again, after a refusal."""

    class Meta:
        model = Advertisement
        fields = ["title", "script", "length", "first_day", "last_day", "campaign", "rotation", "cart"]
        labels = {"script": "Or a script to read live", "rotation": "Turns"}
        widgets = {"script": forms.Textarea({"rows": 4})}
        help_texts = {
            "rotation": "Those of one length take turns. With 2, this airs twice as often as one with 1.",
            "cart": "What your playout system calls it, such as 1002 or DA1234.",
        }

    def __init__(self, requests: Sequence[Request], sender: User, *args: Any, **kwargs: Any) -> None:
        """`requests` are the advertiser's requests that have not ended."""
        super().__init__(*args, **kwargs)
        self._requests, self._by_operator = requests, sender.is_operator
        self.fields["kept"].queryset = sender.uploads.all()  # type: ignore[attr-defined]
        if not sender.is_operator:
            del self.fields["cart"]
        if campaigns := sorted({self.instance.campaign, *(request.campaign for request in requests)} - {""}):
            choices = [("", "Any of them"), *((name, name) for name in campaigns)]
            self.fields["campaign"] = forms.ChoiceField(choices=choices, required=False)
        else:
            del self.fields["campaign"]
        if len(lengths := {request.min_length for request in requests}) == 1 and not self.instance.pk:
            self.initial["length"] = lengths.pop()

    def first(self) -> list[forms.BoundField]:
        return [self[name] for name in self.FIRST]

    def more(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.FIRST]

    def more_has_errors(self) -> bool:
        return any(field.errors for field in self.more())

    def clean_title(self) -> str:
        return " ".join(self.cleaned_data["title"].split())

    def clean_file(self) -> Audio | None:
        file = self.cleaned_data["file"]
        try:
            return read_audio(file.read(MOST_AUDIO_BYTES + 1)) if file else None
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        if audio := data["file"] or (data["kept"] and read_audio(bytes(data["kept"].content))):
            self.instance.audio = audio
        if not (self._by_operator or audio or data["script"]):
            raise forms.ValidationError("Choose an audio file, or type a script.")
        if audio and not data["length"]:
            data["length"] = self._slot_for(audio)
        if not data["length"]:
            raise forms.ValidationError({"length": "Say how long it takes, such as 30 s."})
        longest = max((request.min_length for request in self._requests), default=0)
        is_fixed = not self._by_operator and all(request.whole_spots for request in self._requests)
        if is_fixed and 0 < longest < data["length"]:
            raise forms.ValidationError(
                f"It takes {write_length(data['length'])}, which is too long for your spots of "
                f"{write_length(longest)}. Shorten it, or first ask for longer spots."
            )

    def _slot_for(self, audio: Audio) -> int:
        """A requested length that the audio fills to within 2 s, or else the audio's own length."""
        own = max(1, ceil(audio.seconds - PADDING))
        return min((r.min_length for r in self._requests if own <= r.min_length <= own + 2), default=own)


class DeclineForm(forms.Form):
    why = forms.CharField(max_length=300, required=False)
