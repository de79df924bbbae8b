"""Ordering a new service of an own offer."""

from dataclasses import replace
from datetime import date
from functools import cached_property

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import NotOffered
from trunkline.core.figures import Figure
from trunkline.core.phrases import MonthCount, Phrase
from trunkline.infrastructure.locking import lock
from trunkline.offers.defined.products.base import OwnProduct, label_of
from trunkline.offers.defined.products.guide import guide_for
from trunkline.offers.defined.rules import clocks, commitment
from trunkline.offers.defined.rules.agreed_cells import with_cells
from trunkline.offers.defined.rules.answers import settled
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.questions import OwnAnswers
from trunkline.offers.defined.rules.rehearsal import rehearse
from trunkline.offers.defined.service_levels import ordered
from trunkline.offers.defined.versions.catalogue import PublishedVersion
from trunkline.offers.defined.versions.pinned import OwnSpecification, specification_of
from trunkline.orders.models import Order
from trunkline.orders.ordering.importers import order_from_file
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import EarliestDay, FormGuide


class OwnNewService(OwnProduct):
    def __init__(self, version: PublishedVersion, own_key: str) -> None:
        super().__init__(version, own_key)
        self.name, self.summary = self.part.name, self.part.summary
        self.is_on_sale = self.part.on_sale
        self.from_file = order_from_file(self.key)
        self.variation = variation_of(self)

    @cached_property
    def schema(self) -> type[OwnAnswers]:  # type: ignore[override]
        return self.version.definition.questionnaires[self.own_key].schema

    def specified(self, answers: Json, day: date) -> OwnSpecification:
        return OwnSpecification(
            price_list=self.version.price_list_id,
            product=self.own_key,
            answers=answers,
            priced_on=day,
        )

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return guide_for(self.specified({}, agreement.today).configuration(), answers)

    def plan(self, request: OwnAnswers, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        if tariff.price_list_id != self.version.price_list_id or not self.part.on_sale:
            raise NotOffered(_("This product is not on sale."))
        day = date.fromisoformat(facts["priced_on"]) if facts else agreement.today
        given = self.specified(request.given(), day).configuration(tariff)
        configuration = settled(given, may_lack=given.questionnaire.details)
        answers = self.with_services_checked(configuration.answers, agreement)
        label, months = label_of(configuration), commitment.term_months(configuration)
        lines = with_cells(configuration, tariff.agreed_cells).lines
        item = PlannedItem(label, self.specified(answers, day).stored(), lines, months)
        notes = terms_of(configuration)
        lead_time = notes[0] if self.part.delivery else None
        return Plan(label, [item], {"priced_on": str(day)}, notes=notes, lead_time=lead_time)

    def reserve(self, order: Order) -> None:
        """A quote could do without its details, and tried none of the clauses."""
        specification = specification_of(order.items.get().specification)
        request = self.schema.parse(order.answers)
        rehearse(settled(replace(specification.configuration(), answers=request.given())))
        for service in self.services_named_by(order):
            lock(service)

    def is_varied(self, accepted: Json, planned: Json) -> bool:
        return False

    def earliest_delivery(self, order: Order) -> EarliestDay | None:
        days = [
            EarliestDay(
                each.started_on, Phrase("{service} came into service.", service=each.reference)
            )
            for each in self.services_named_by(order)
        ]
        return max(days, key=lambda each: each.day, default=None)

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        if self.part.cancellation is None:
            return super().cancellation_fee(order, day, tariff)
        configuration, clause, due = ordered(order, tariff), self.part.delivery, order.due_on
        if clause and order.placed_at:
            due = due or clocks.due_date(configuration, clause, order.placed_at)[2].day
        late = clocks.days_late(configuration, clause, due, day) if clause and due else 0
        is_accepted = order.accepted_on is not None and order.accepted_on <= day
        return commitment.cancellation_fee(
            configuration, order.placed_on, due or day, day, late, is_accepted
        )


def variation_of(product: OwnProduct) -> Phrase | None:
    clause = product.part.indexation
    return Phrase("The fees are indexed once a year.", clause=clause.clause) if clause else None


def terms_of(configuration: ConfiguredProduct) -> list[Phrase]:
    """What a buyer wants to know beside the price."""
    product, day, notes = configuration.product, configuration.priced_on, []
    if delivery := product.delivery:
        days = int(configuration.knowing(ordered_on=day).value(delivery.days))
        unit = (
            Phrase("{:working day|working days}")
            if delivery.counted == "working"
            else Phrase("{:calendar day|calendar days}")
        )
        notes.append(
            Phrase(
                "Time to deliver: {count} {unit}.", count=days, unit=unit, clause=delivery.clause
            )
        )
    term, clause = commitment.ServiceTerm.of(configuration, day), product.term.clause
    if term.months:
        notes.append(Phrase("The term is {months}.", months=MonthCount(term.months), clause=clause))
    if term.renews_for:
        notes.append(
            Phrase(
                "It then renews itself for {months}.",
                months=MonthCount(term.renews_for),
                clause=clause,
            )
        )
    if product.meters:
        notes.append(Phrase("Metered use is billed on top, after each month."))
    return notes
