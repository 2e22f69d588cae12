from typing import Any

from django import forms
from django.contrib.auth import password_validation

from scheduler.models import Advertiser, User
from scheduler.models.access import LONGEST_NAME


class AdvertiserForm(forms.ModelForm[Advertiser]):
    class Meta:
        model = Advertiser
        fields = ["name", "weight", "category", "cart", "separation", "contact", "note", "archived"]
        widgets = {name: forms.Textarea({"rows": 3}) for name in ("contact", "note")}
        help_texts = {
            "weight": "An advertiser with 2 shares is due twice the airtime of one with 1.",
            "category": "Such as “car dealers”. Two advertisers of one category never share a break.",
            "cart": "What your playout system calls this advertiser's recording, such as 1002 or DA1234.",
            "separation": "Leave it empty to follow each channel. With 0, its spots may be back to back.",
            "contact": "A name, an address or a phone number. It is printed on confirmations and statements.",
            "note": "Only operators see this.",
            "archived": "Archiving an advertiser withdraws its requests. Approved slots stay on record.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            del self.fields["archived"]


class InvitationForm(forms.Form):
    email = forms.EmailField(label="Their e-mail address (optional)", max_length=254, required=False)


class JoinForm(forms.Form):
    email = forms.EmailField(
        label="Your e-mail address", max_length=254, widget=forms.EmailInput({"autocomplete": "username"})
    )
    password = forms.CharField(
        label="Choose a password",
        help_text="At least 8 characters.",
        strip=False,
        max_length=256,
        validators=[password_validation.validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class ApiTokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=LONGEST_NAME)
    playout_only = forms.BooleanField(
        label="For playout only",
        required=False,
        help_text="It can then fetch what is to air and report what did, and do nothing else.",
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not user.is_operator:
            del self.fields["playout_only"]
