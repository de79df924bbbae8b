"""Staff's part in an order's price and date."""

from datetime import date, timedelta
from decimal import Decimal

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm, ReasonForm
from trunkline.core import formatting
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.product_keys import (
    EVENT_LINE,
    MODIFICATION,
    NEW_LINES,
    OFFER_KEY,
    TERMINATION,
)
from trunkline.orders.models import Order
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.proposals.operations import correct_facts
from trunkline.orders.quotes.operations import price_quote
from trunkline.web.forms import AmountField, LongTextField

_DEARER_WITH_WORKS = ("operation.interface", "operation.upgrade")


def _is_fibre(order: Order) -> bool:
    return order.agreement.offer_key == OFFER_KEY


def _is_new_line(order: Order) -> bool:
    return order.product_key in NEW_LINES


def _may_need_works(order: Order) -> bool:
    if order.product_key not in (EVENT_LINE, MODIFICATION) or order.facts["needs_works"]:
        return False
    if order.product_key == EVENT_LINE:
        return order.facts["access_fee"] is None
    return any(line.key in _DEARER_WITH_WORKS for line in order.items.earliest("pk").lines)


PRICE = transitions.PRICE_QUOTE.only(_is_fibre)
ACKNOWLEDGE = transitions.ACCEPT.only(lambda order: _is_fibre(order) and not order.effective_on)
CONFIRM_MTU = transitions.REPRICE.only(lambda order: _is_new_line(order) and bool(order.checks))
RECORD_COSTS = transitions.REPRICE.only(
    lambda order: _is_new_line(order) and bool(order.accepted_at)
)
NEEDS_WORKS = transitions.REPRICE.only(_may_need_works)
REVIEW_GROUND = transitions.REPRICE.only(
    lambda order: order.product_key == TERMINATION and bool(order.checks)
)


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


@transaction.atomic
def record_need_for_works(*, actor: User, order: Order, reason: str) -> None:
    NEEDS_WORKS.begin(actor, order)
    sentence = Phrase("This needs new equipment or optical works: {reason}", reason=reason)
    correct_facts(actor=actor, order=order, facts={"needs_works": True}, sentence=sentence)


@transaction.atomic
def review_ground(*, actor: User, order: Order, is_founded: bool, reason: str) -> None:
    REVIEW_GROUND.begin(actor, order)
    sentence = (
        Phrase("The ground is accepted: {reason}", reason=reason)
        if is_founded
        else Phrase(
            "The ground is not accepted, so the ordinary fee applies: {reason}", reason=reason
        )
    )
    correct_facts(
        actor=actor, order=order, facts={"is_ground_founded": is_founded}, sentence=sentence
    )
    if transitions.ACCEPT.is_open(order):
        handling.accept(actor=actor, order=order)


class ConnectionPriceForm(ActionForm):
    access_fee = AmountField(label=_("One-off price, before VAT"))
    lead_weeks = forms.IntegerField(
        label=_("Weeks from acceptance to delivery"), min_value=1, max_value=104
    )
    valid_until = forms.DateField(label=_("Valid until"))
    prefilled = ("valid_until",)

    def prepare(self) -> None:
        order, agreement = self.subject, self.subject.agreement
        self.fields["valid_until"].initial = agreement.today + timedelta(days=agreement.quote_days)
        if order.answers.get("delivery_mode"):
            hint = _("Another mode of delivery costs %(simple)s, or %(complex)s with a visit.")
            self.fields["access_fee"].help_text = hint % {
                row: formatting.money(
                    order.tariff.value("operations", row, "price"), order.currency
                )
                for row in ("simple", "complex")
            }


class AcknowledgeForm(ActionForm):
    promised_on = forms.DateField(
        label=_("Date promised"), help_text=_("For a new line, missing it earns a penalty.")
    )


class CostsForm(ActionForm):
    amount = AmountField(label=_("Costs so far, before VAT"))
    evidence = LongTextField(
        label=_("What they are for"), help_text=_("The customer can read this.")
    )


class GroundForm(ReasonForm):
    is_founded = forms.BooleanField(
        label=_("The ground is proven"),
        help_text=_("If not, the customer is asked to accept the ordinary fee."),
        required=False,
    )


ORDER_STEPS = [
    Action(
        "price-connection",
        _("Give a price"),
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
        "review-ground",
        _("Review the ground"),
        REVIEW_GROUND,
        review_ground,
        _("Saved."),
        GroundForm,
        place="primary",
    ),
    Action(
        "needs-works",
        _("Needs equipment or optical works"),
        NEEDS_WORKS,
        record_need_for_works,
        _("The price is with the customer."),
        ReasonForm,
        intro=_("The price list's higher fee then applies, once the customer accepts it."),
        place="menu",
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
