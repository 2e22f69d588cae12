from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm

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


class SignInForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        """Only someone who knows an account's password learns that it is switched off."""
        email, password = self.cleaned_data.get("username", ""), self.cleaned_data.get("password")
        switched_off = User.objects.filter(email=email.lower(), is_active=False).first()
        if not (switched_off and password):
            return super().clean()
        if switched_off.check_password(password):
            raise forms.ValidationError("This account has been switched off. An operator can switch it on.")
        raise self.get_invalid_login_error()


class InvitationForm(forms.Form):
    email = forms.EmailField(label="Their e-mail address (optional)", max_length=254, required=False)
    instead_of = forms.CharField(max_length=64, required=False, widget=forms.HiddenInput)  # a link's digest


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
