from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User


def another_payment_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("It is another payment"),
        required=False,
        help_text=_("Only if one like it is booked already, and the customer did pay twice."),
    )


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
