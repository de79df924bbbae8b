"""What this offer's products have in common."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, Interface
from trunkline.offers.leased_lines.models import Exchange
from trunkline.offers.leased_lines.plants.descriptions import describe_plant
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.rules.cancellation import cancellation_share
from trunkline.offers.leased_lines.rules.list_prices import Working
from trunkline.orders.models import Order
from trunkline.orders.plans import Json
from trunkline.orders.products.base import Product
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import OrderKind, Section, Term, Vocabulary
from trunkline.web.schema_forms import Options

VOCABULARY = Vocabulary(
    clock_start=Term(_("DIT"), _("The day the delivery clock starts")),
    due=Term(_("DUC"), _("The last day for delivery")),
    delivery=Term(_("DEC"), _("The day of actual delivery")),
)


class LeasedProduct(Product[RequestT, Plant]):
    specification = Plant
    vocabulary = VOCABULARY
    cancellation_clause = "Allegato B §13.2"
    variation: Phrase | None = Phrase(
        "The monthly fees of digital circuits from 64 kbit/s follow each month's spend band.",
        clause="§1.1",
    )

    def is_varied(self, accepted: Json, planned: Json) -> bool:
        return Plant.of(accepted).spend_band != Plant.of(planned).spend_band

    def sections(self, specification: Plant) -> list[Section]:
        return describe_plant(specification)

    def overview(self, order: Order) -> list[Section] | None:
        if self.kind is OrderKind.CREATION and order.items.count() == 1:
            return None
        plants = list(order.items.filter(parent=None)[:2])
        return plants[0].description if len(plants) == 1 else []

    def reserve(self, order: Order) -> None:
        order.facts["is_placed"] = True
        order.save(update_fields=["facts"])

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return self.fee_for_cancelling(order, LeasedLineFacts.of(order).standard_fees, day)

    def fee_for_cancelling(self, order: Order, parts: Collection[str], day: date) -> Figure:
        facts = LeasedLineFacts.of(order)
        fees = [fee for part, fee in facts.standard_fees.items() if part in parts]
        if facts.deferral and facts.deferral.is_free_to_cancel:
            why = Phrase(
                "The provider could not build these sites in time, so cancelling is free.",
                clause="Allegato B §7",
            )
            return Figure(amount=ZERO, steps=[why])
        if not fees:
            return super().cancellation_fee(order, day, order.tariff)
        base = Working(
            total(fee.amount for fee in fees), [step for fee in fees for step in fee.steps]
        )
        return cancellation_share(
            base, Span(facts.requested_on, day), self.cancellation_clause, order.tariff
        )


def exchange_menu(agreement: Agreement) -> Options:
    return [
        ("", _("Not listed, or not known")),
        *Exchange.offered_under(agreement).values_list("code", "name"),
    ]


def menu_of(choices: Iterable[Any]) -> Options:
    return [("", _("Choose…")), *((str(each), getattr(each, "label", each)) for each in choices)]


def interfaces_for(circuit: object) -> list[str]:
    return [interface.value for interface in Circuit(str(circuit)).interfaces]


def checked_interface(
    circuit: Circuit, interface: Interface | None, field: str
) -> Interface | None:
    listed = "; ".join(str(each.label) for each in circuit.interfaces)
    message = _("For this circuit the offer has: %(listed)s (§1).") % {"listed": listed}
    only_if(interface is None or interface in circuit.interfaces, message, field)
    return interface
