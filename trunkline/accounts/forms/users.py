from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Invitation, User
from trunkline.accounts.operations.users import change_user
from trunkline.accounts.records import RecordForm
from trunkline.accounts.roles import COLLEAGUE_ROLES, Duty, Role, all_duties
from trunkline.web.forms import show_only_for

_MEMBERSHIP_HELP = {
    "role": _("Viewers look, orderers also order and claim, account admins also manage users."),
    "customer": _("For the three customer roles."),
    "providers": _("For back-office staff and auditors, who see only these providers' work."),
    "acts_for_customers": _(
        "They may order, cancel, claim and dispute in a customer's name, which binds the customer."
    ),
}


class MembershipForm(RecordForm):
    """The form for a person's role and company.

    An account admin chooses among customer roles, and only for their own company.
    """

    duties = forms.MultipleChoiceField(
        label=_("Duties"),
        help_text=_("Staff see all of the work, and can change what their duties hold."),
        choices=Duty.choices,
        initial=all_duties(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        show_only_for(self.fields["duties"], "role", [Role.STAFF])
        if acts := self.fields.get("acts_for_customers"):
            show_only_for(acts, "role", [Role.STAFF, Role.ADMIN])
        if user.customer_id:
            for name in ("customer", "providers", "duties", "acts_for_customers"):
                self.fields.pop(name, None)
            role: Any = self.fields["role"]
            role.choices = [(choice.value, choice.label) for choice in COLLEAGUE_ROLES]


class InvitationForm(MembershipForm):
    class Meta:
        model = Invitation
        fields = ["email", "role", "customer", "providers", "duties"]
        widgets = {"providers": forms.CheckboxSelectMultiple}
        help_texts = _MEMBERSHIP_HELP


class UserForm(MembershipForm):
    class Meta:
        model = User
        fields = [
            "name",
            "role",
            "customer",
            "providers",
            "duties",
            "acts_for_customers",
            "is_active",
        ]
        widgets = {"providers": forms.CheckboxSelectMultiple}
        help_texts = _MEMBERSHIP_HELP

    def perform(self) -> User:
        providers = self.cleaned_data.get("providers", ())
        return change_user(actor=self.user, record=self.instance, providers=providers)


class NewAddressForm(forms.Form):
    email = forms.EmailField(label=_("New e-mail address"), max_length=254)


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
