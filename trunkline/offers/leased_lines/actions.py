"""The step that this offer adds to an order: confirming a typed distance."""

from decimal import Decimal

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity.actions import Action, ActionForm
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.rules.inputs import MAX_KM
from trunkline.orders.models import Order
from trunkline.orders.operations.proposals import correct_facts
from trunkline.orders.transitions import REPRICE

CONFIRM = REPRICE.only(lambda order: order.facts.get("distance_source") == "typed")


@transaction.atomic
def confirm_distance(*, actor: User, order: Order, distance_km: Decimal) -> None:
    CONFIRM.begin(actor, order)
    correct_facts(
        actor=actor,
        order=order,
        facts={"distance_km": str(distance_km), "distance_source": "confirmed"},
        sentence=Phrase("The provider finds the distance to be {km} km.", km=distance_km),
    )


class DistanceForm(ActionForm):
    distance_km = forms.DecimalField(
        label=_("Distance between the exchanges (km)"),
        help_text=_("If this raises the price, the customer is asked to approve it."),
        min_value=0,
        max_value=MAX_KM,
    )

    def prepare(self) -> None:
        self.fields["distance_km"].initial = self.subject.facts["distance_km"]


CONFIRM_DISTANCE = Action(
    "confirm-distance",
    _("Confirm the distance"),
    CONFIRM,
    confirm_distance,
    _("The distance is recorded."),
    DistanceForm,
    place="primary",
)
