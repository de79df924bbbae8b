"""The steps that this offer adds to an order."""

from datetime import date, timedelta
from decimal import Decimal

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm
from trunkline.core.forms import LongTextField
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.products.line import Line
from trunkline.orders import transitions
from trunkline.orders.models import Order
from trunkline.orders.operations import handling
from trunkline.orders.operations.proposals import correct_facts
from trunkline.orders.operations.quoting import price_quote


def _is_fibre(order: Order) -> bool:
    return order.agreement.offer_key == "fibre"


def _is_line(order: Order) -> bool:
    return order.product_key == Line.key


PRICE = transitions.PRICE_QUOTE.only(_is_fibre)
ACKNOWLEDGE = transitions.ACCEPT.only(_is_fibre)
CONFIRM_MTU = transitions.REPRICE.only(lambda order: _is_line(order) and bool(order.checks))
RECORD_COSTS = transitions.REPRICE.only(lambda order: _is_line(order) and bool(order.accepted_at))


def price_connection(
    *, actor: User, order: Order, access_fee: Decimal, lead_weeks: int, valid_until: date
) -> None:
    facts = {"access_fee": f"{access_fee:.2f}", "lead_weeks": lead_weeks}
    price_quote(actor=actor, order=order, facts=facts, valid_until=valid_until)


@transaction.atomic
def confirm_mtu(*, actor: User, order: Order) -> None:
    CONFIRM_MTU.begin(actor, order)
    sentence = Phrase("The larger MTU is feasible.")
    correct_facts(actor=actor, order=order, facts={"is_mtu_feasible": True}, sentence=sentence)


@transaction.atomic
def record_costs(*, actor: User, order: Order, amount: Decimal, evidence: str) -> None:
    RECORD_COSTS.begin(actor, order)
    sentence = Phrase(
        "The provider's costs so far are {amount}: {evidence}",
        amount=Money(amount, order.currency),
        evidence=evidence,
    )
    correct_facts(
        actor=actor, order=order, facts={"costs_incurred": f"{amount:.2f}"}, sentence=sentence
    )


class ConnectionPriceForm(ActionForm):
    access_fee = forms.DecimalField(
        label=_("Access fee (FAS), before VAT"), min_value=0, max_digits=11, decimal_places=2
    )
    lead_weeks = forms.IntegerField(
        label=_("Weeks from acceptance to delivery"), min_value=1, max_value=104
    )
    valid_until = forms.DateField(label=_("Valid until"))

    def prepare(self) -> None:
        agreement = self.subject.agreement
        self.fields["valid_until"].initial = agreement.today + timedelta(days=agreement.quote_days)


class AcknowledgeForm(ActionForm):
    promised_on = forms.DateField(
        label=_("Date promised"), help_text=_("Missing it earns a penalty.")
    )


class CostsForm(ActionForm):
    amount = forms.DecimalField(
        label=_("Costs so far, before VAT"), min_value=0, max_digits=11, decimal_places=2
    )
    evidence = LongTextField(
        label=_("What they are for"), help_text=_("The customer can read this.")
    )


ACTIONS = [
    Action(
        "price-connection",
        _("Price the connection"),
        PRICE,
        price_connection,
        _("The quote is with the customer."),
        ConnectionPriceForm,
        place="primary",
    ),
    Action(
        "acknowledge",
        _("Accept with a date"),
        ACKNOWLEDGE,
        handling.accept,
        _("The order is accepted."),
        AcknowledgeForm,
    ),
    Action(
        "confirm-mtu", _("Confirm the MTU"), CONFIRM_MTU, confirm_mtu, _("Saved."), place="primary"
    ),
    Action(
        "record-costs",
        _("Record costs incurred"),
        RECORD_COSTS,
        record_costs,
        _("Saved."),
        CostsForm,
        intro=_("An early cancellation costs the access fee or these costs, whichever is more."),
        place="menu",
    ),
]
