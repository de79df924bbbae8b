from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Invitation, User
from trunkline.accounts.operations.users import change_user
from trunkline.accounts.records import RecordForm
from trunkline.accounts.roles import COLLEAGUE_ROLES

_MEMBERSHIP_HELP = {
    "role": _("Viewers look, orderers also order and claim, account admins also manage users."),
    "customer": _("For the three customer roles."),
    "providers": _("For back-office staff, who see only these providers' work."),
}


class MembershipForm(RecordForm):
    """The form for a person's role and company.

    An account admin chooses among customer roles, and only for their own company.
    """

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        if user.customer_id:
            del self.fields["customer"], self.fields["providers"]
            role: Any = self.fields["role"]
            role.choices = [(choice.value, choice.label) for choice in COLLEAGUE_ROLES]


class InvitationForm(MembershipForm):
    class Meta:
        model = Invitation
        fields = ["email", "role", "customer", "providers"]
        widgets = {"providers": forms.CheckboxSelectMultiple}
        help_texts = _MEMBERSHIP_HELP


class UserForm(MembershipForm):
    class Meta:
        model = User
        fields = ["name", "role", "customer", "providers", "is_active"]
        widgets = {"providers": forms.CheckboxSelectMultiple}
        help_texts = _MEMBERSHIP_HELP

    def perform(self) -> User:
        providers = self.cleaned_data.get("providers", ())
        return change_user(actor=self.user, record=self.instance, providers=providers)


class SignUpForm(forms.Form):
    name = forms.CharField(label=_("Your name"), max_length=150)
    username = forms.CharField(
        label=_("Username"), max_length=150, validators=[ASCIIUsernameValidator()]
    )
    password = forms.CharField(
        label=_("Password"),
        help_text=_("At least 10 characters."),
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )


class ApplicantForm(SignUpForm):
    company = forms.CharField(label=_("Your company"), max_length=200)
    field_order = ["company"]


class RegistrationForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)


class FirstAdminForm(SignUpForm):
    email = forms.EmailField(label=_("E-mail address"))
    key = forms.CharField(
        label=_("Set-up key"), help_text=_("The server printed it when it started.")
    )

    field_order = ["name", "email"]
