"""For what a customer starts under their leased-line agreement, beside orders."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.core.errors import NotOffered
from trunkline.core.locking import lock
from trunkline.offers.leased_lines.keys import OFFER_KEY


def begin_under(actor: User, agreement: Agreement) -> None:
    authorize(actor, Permission.ORDER, agreement)
    lock(agreement)
    if agreement.offer_key != OFFER_KEY or not agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))


class UnderAgreementForm(forms.Form):
    agreement = forms.ModelChoiceField(Agreement.objects.none(), label=_("Contract"))

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        self.agreements = field.queryset = Agreement.visible_to(user).filter(offer_key=OFFER_KEY)
        if len(self.agreements) == 1:
            field.initial, field.widget = self.agreements[0].pk, forms.HiddenInput()
