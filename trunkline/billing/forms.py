from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User
from trunkline.activity.actions import ActionForm
from trunkline.web.forms import LongTextField


def another_payment_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("It is another payment"),
        required=False,
        help_text=_("Only if one like it is booked already, and the customer did pay twice."),
    )


class PrivateReasonForm(ActionForm):
    """The form of a step that asks why, and keeps that from the customer."""

    reason = LongTextField(label=_("Reason"), help_text=_("Only your own side reads this."))


class SellerForm(forms.Form):
    """A form that asks for a provider. Starts with the user's provider, if they have only one."""

    provider = forms.ModelChoiceField(Provider.objects.none(), label=_("Provider"))
    prefilled: tuple[str, ...] = ("provider",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["provider"]
        field.queryset = Provider.visible_to(user)
        if len(theirs := field.queryset[:2]) == 1:
            field.initial = theirs[0].pk
