from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.offers.leased_lines.agreements import LeasedLineForm
from trunkline.offers.leased_lines.models import Transfer
from trunkline.offers.leased_lines.product_keys import PLANTS
from trunkline.offers.leased_lines.transfers import operations
from trunkline.orders.models import Service


def transfers_for(user: User) -> QuerySet[Transfer]:
    return Transfer.visible_to(user).select_related("agreement__customer", "to_agreement__customer")


class TransferForm(LeasedLineForm):
    contract = forms.CharField(label=_("The new owner's contract number"), max_length=40)
    vat_number = forms.CharField(label=_("The new owner's VAT number"), max_length=30)
    first_day = forms.DateField(label=_("From"))
    services = forms.ModelMultipleChoiceField(
        Service.objects.none(),
        label=_("Services"),
        to_field_name="reference",
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["services"]
        theirs = Service.objects.filter(agreement__in=self.agreements, ended_on=None)
        field.queryset = theirs.filter(product_key__in=PLANTS).order_by("pk")
        field.label_from_instance = lambda service: f"{service} · {service.heading}"


class TakeOverForm(ActionForm):
    shown_fee = forms.DecimalField(
        widget=forms.HiddenInput,
        required=False,
        help_text=_("The fee that you saw. If it has risen, nothing is taken over."),
    )

    def prepare(self) -> None:
        self.fields["shown_fee"].initial = operations.transfer_fee(self.subject).amount


TRANSFER_ACTIONS = ActionSet(
    "transfer",
    Action(
        "accept",
        _("Take them over"),
        operations.ACCEPT,
        operations.accept_transfer,
        _("The takeover is ordered."),
        TakeOverForm,
        intro=_("You take on their terms, and their monthly fees in your own spend band."),
        place="primary",
        fee=operations.transfer_fee,
    ),
    Action(
        "decline",
        _("Decline"),
        operations.DECLINE,
        operations.decline_transfer,
        _("The other side has been told."),
        intro=_("Nothing is charged."),
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw_transfer,
        _("Withdrawn."),
        intro=_("Nothing is charged."),
        is_destructive=True,
    ),
)
