from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User


class UnderAgreementForm(forms.Form):
    """A form for what a customer starts under one offer.

    With one contract, it does not ask which.
    """

    offer_key: ClassVar[str]

    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Contract"))
    prefilled = ("agreement",)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        self.agreements = field.queryset = Agreement.visible_to(user).filter(
            offer_key=self.offer_key
        )
        if not user.customer_id:
            field.queryset = self.agreements.select_related("customer")
            field.label_from_instance = lambda each: f"{each} · {each.customer}"
        if len(self.agreements) == 1:
            field.initial, field.widget = self.agreements[0].pk, forms.HiddenInput()
