"""What staff confirm before they accept an order: typed distances, and a move within a building."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import SpeedClass
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.product_keys import OFFER_KEY
from trunkline.offers.leased_lines.products.base import exchange_menu
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.rules.inputs import MAX_KM
from trunkline.orders.models import Order
from trunkline.orders.ordering.transitions import REPRICE
from trunkline.orders.proposals.operations import correct_facts


def _awaits_word_on_building(order: Order) -> bool:
    is_asked = order.agreement.offer_key == OFFER_KEY and order.answers.get("same_building")
    return bool(
        is_asked and order.checks and LeasedLineFacts.of(order).is_copper_in_one_building is None
    )


CONFIRM_DISTANCE = REPRICE.only(lambda order: "unconfirmed_km" in order.facts)
CONFIRM_BUILDING = REPRICE.only(_awaits_word_on_building)


@transaction.atomic
def confirm_distance(*, actor: User, order: Order, distance_km: Decimal, flow: str = "") -> None:
    """Without a `flow`, for the first that waits."""
    CONFIRM_DISTANCE.begin(actor, order)
    waiting = LeasedLineFacts.of(order).unconfirmed_km
    flow = flow or min(waiting)
    if flow not in waiting:
        raise InvalidInput(_("This distance is confirmed already."), field="flow")
    correct_facts(
        actor=actor,
        order=order,
        facts={"confirmed_km": order.facts.get("confirmed_km", {}) | {flow: str(distance_km)}},
        sentence=Phrase(
            "The provider finds the distance to be {km} km ({flow}).", km=distance_km, flow=flow
        ),
    )


@transaction.atomic
def confirm_building(*, actor: User, order: Order, is_confirmed: bool, exchange: str = "") -> None:
    """`exchange` serves the new address, if the site leaves its building."""
    CONFIRM_BUILDING.begin(actor, order)
    if is_confirmed and exchange:
        raise InvalidInput(
            _("A site that stays in its building keeps its exchange."), field="exchange"
        )
    if not _can_be_copper(order):
        sentence = (
            Phrase("The site stays in its building.")
            if is_confirmed
            else Phrase("The site does not stay in its building.")
        )
    elif is_confirmed:
        sentence = Phrase("The move is on a copper pair, within one building.")
    else:
        sentence = Phrase(
            "The move is not on a copper pair within one building, so it costs the full fee."
        )
    correct_facts(
        actor=actor,
        order=order,
        facts={"is_copper_in_one_building": is_confirmed, "found_exchange": exchange},
        sentence=sentence,
    )


def _can_be_copper(order: Order) -> bool:
    site = Plant.of(order.items.all()[0].specification).site(order.answers["site"])
    return site.circuit.speed_class is not SpeedClass.HIGH


class DistanceForm(ActionForm):
    flow = forms.CharField(
        label=_("Flow"), widget=forms.TextInput({"readonly": True}), required=False
    )
    distance_km = forms.DecimalField(
        label=_("Distance between the exchanges (km)"),
        help_text=_("If this raises the price, the customer is asked to approve it."),
        min_value=0,
        max_value=MAX_KM,
    )
    prefilled = ("distance_km",)

    def prepare(self) -> None:
        self.fields["flow"].initial, self.fields["distance_km"].initial = min(
            LeasedLineFacts.of(self.subject).unconfirmed_km.items()
        )


class BuildingForm(ActionForm):
    is_confirmed = forms.BooleanField(
        label=_("The circuit is on a copper pair, and stays within the building"),
        help_text=_("If not, the customer is asked to approve the full fee."),
        initial=True,
        required=False,
    )
    exchange = forms.ChoiceField(
        label=_("If it leaves the building, the exchange of the new address"),
        help_text=_(
            "The distance is priced anew. In another town, without one, you confirm it next."
        ),
        required=False,
    )

    def prepare(self) -> None:
        field: Any = self.fields["exchange"]
        field.choices = exchange_menu(self.subject.agreement)
        if not _can_be_copper(self.subject):
            confirmed = self.fields["is_confirmed"]
            confirmed.label, confirmed.help_text = _("The site stays in its building"), ""


ORDER_STEPS = [
    Action(
        "confirm-distance",
        _("Confirm the distance"),
        CONFIRM_DISTANCE,
        confirm_distance,
        _("The distance is recorded."),
        DistanceForm,
        place="primary",
    ),
    Action(
        "confirm-building",
        _("Confirm the move"),
        CONFIRM_BUILDING,
        confirm_building,
        _("Saved."),
        BuildingForm,
        place="primary",
    ),
]
