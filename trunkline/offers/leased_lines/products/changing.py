"""Orders that change one plant.

Those that `can_queue` are priced on the plant as the open orders before them will leave it, and
once more at delivery, on the plant as it then is.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import TypeVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, Refusal, WrongState
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.plants.descriptions import label_of_part
from trunkline.offers.leased_lines.plants.holdings import (
    Holding,
    holding_named,
    kept,
    open_orders_on,
)
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.plants.revisions import PlantRevision
from trunkline.offers.leased_lines.products.base import LeasedProduct
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.offers.leased_lines.products.planning import Planning
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.vocabulary import EarliestDay, OrderKind
from trunkline.orders.quotes.pricing import quote_request
from trunkline.orders.services.changes import SERVICE_FIELD, ServiceRequest

ChangeT = TypeVar("ChangeT", bound=ServiceRequest)


class PlantChange(LeasedProduct[ChangeT]):
    kind = OrderKind.MODIFICATION
    is_priced_on_delivery = True
    # Whether it must wait for earlier orders on the same sites and flows (Allegato B §7.1-7.2).
    waits_its_turn = False

    def applies_to(self, service: Service) -> bool:
        return service.product_key in self.acts_on and self.suits(kept(service))

    def suits(self, plant: Plant) -> bool:
        return True

    def changed(
        self, request: ChangeT, plant: Plant, held: Holding, work: Planning
    ) -> Plant | None:
        """The plant afterwards, or None if it ends. Fees and terms of delivery go to `work`."""
        raise NotImplementedError

    def what_it_does(self, request: ChangeT, revision: PlantRevision) -> StrOrPromise | Phrase:
        """The start of the order's label."""
        return self.name

    def effective_on(self, request: ChangeT, held: Holding, work: Planning) -> date | None:
        return None

    def plan(self, request: ChangeT, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        work = Planning(agreement, tariff, facts)
        known, is_delivery = work.facts, work.facts.effective_on is not None
        held = holding_named(request.service, agreement, self.acts_on, locked=is_delivery)
        if held.first_order and held.first_order.product_key not in self.follows:
            raise InvalidInput(
                _("You have no such service to order this for."), field=SERVICE_FIELD
            )
        ahead = open_orders_on(held, agreement) if self.can_queue else []
        if known.is_placed:
            ahead = [order for order in ahead if order.reference in known.follows]
        if is_delivery:
            return self._on_delivery(request, held, ahead, work)
        revision = self._revision(request, _after(ahead, held), held, work)
        if not known.is_placed:
            self._take_place_in_line(revision, held, ahead, known)
            if not self.waits_its_turn:
                known.needs = [
                    order.reference
                    for order in ahead
                    if not self._fits(request, [o for o in ahead if o != order], held, work)
                ]
        return self._plan(request, revision, held, work)

    def earliest_delivery(self, order: Order) -> EarliestDay | None:
        delivered = Order.objects.filter(
            reference__in=LeasedLineFacts.of(order).follows, status=Status.DELIVERED
        )
        last = delivered.order_by("delivered_on").last()
        if last is None or last.delivered_on is None:
            return None
        return EarliestDay(last.delivered_on, Phrase("It follows {order}.", order=last.reference))

    def prospect(self, answers: Json, agreement: Agreement) -> Plant | None:
        """The plant that a half-filled form is about."""
        try:
            held = holding_named(str(answers.get(SERVICE_FIELD)), agreement, self.acts_on)
            return _after(open_orders_on(held, agreement) if self.can_queue else [], held)
        except Refusal:
            return None

    def _fits(self, request: ChangeT, ahead: list[Order], held: Holding, work: Planning) -> bool:
        trial = Planning(work.agreement, work.tariff, {})
        try:
            self.changed(request, _after(ahead, held), held, trial)
        except Refusal:
            return False
        return True

    def _on_delivery(
        self, request: ChangeT, held: Holding, ahead: list[Order], work: Planning
    ) -> Plan:
        def too_soon(order: Order) -> WrongState:
            return WrongState(_("%(order)s must be delivered first.") % {"order": order})

        if first := held.first_order or next(
            (o for o in ahead if o.reference in work.facts.waits_for), None
        ):
            raise too_soon(first)
        try:
            return self._plan(request, self._revision(request, held.plant, held, work), held, work)
        except Refusal:
            if ahead:
                raise too_soon(ahead[0]) from None
            raise

    def _revision(
        self, request: ChangeT, before: Plant, held: Holding, work: Planning
    ) -> PlantRevision:
        after = self.changed(request, before, held, work)
        if after == before:
            raise InvalidInput(_("This changes nothing."))
        revision = PlantRevision(before, after, held.services, work.fees)
        if not (first := held.first_order):
            return revision
        lines = {item.specification.get("part", ROOT): item.lines for item in first.items.all()}
        return replace(revision, ordered_at=first.tariff, ordered_lines=lines)

    def _plan(
        self, request: ChangeT, revision: PlantRevision, held: Holding, work: Planning
    ) -> Plan:
        about = (revision.before or held.plant).parts()[held.part]
        what = self.what_it_does(request, revision)
        label = Phrase("{part}: {label}", part=what, label=label_of_part(about))
        return work.plan(label, [revision], self.effective_on(request, held, work))

    def _take_place_in_line(
        self, revision: PlantRevision, held: Holding, ahead: list[Order], facts: LeasedLineFacts
    ) -> None:
        first = [held.first_order.reference] if held.first_order else []
        touched = {key for key, _old, _new in revision.parts}
        facts.about = held.references[0]
        facts.follows = first + [order.reference for order in ahead]
        if self.waits_its_turn:
            facts.waits_for = first + [
                o.reference for o in ahead if touched & set(LeasedLineFacts.of(o).touches)
            ]


def _after(orders: Iterable[Order], held: Holding) -> Plant:
    plant = held.plant
    for order in orders:
        product = order.product
        if isinstance(product, PlantChange) and product.can_queue:
            work = Planning(order.agreement, order.tariff, order.facts)
            # One that no longer fits is about to be withdrawn.
            with suppress(Refusal):
                plant = product.changed(quote_request(order), plant, held, work) or plant
    return plant
