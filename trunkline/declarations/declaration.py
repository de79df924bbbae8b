from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS, BillingDefaults, Offer
from trunkline.activity.actions import Action
from trunkline.billing.deposits.terms import DEPOSIT_TERMS, DepositTerms
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.billing.reminders.consequences import add_consequences
from trunkline.catalog.rules import RULES, Rule
from trunkline.catalog.tariff import LAYOUTS, Layout
from trunkline.core.former_wordings import REWORDED
from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.imports.importers import IMPORTS, Importer
from trunkline.integrations.calendar.deadlines import DEADLINES, DeadlineKind
from trunkline.orders.corrections.moving import AgreementMove
from trunkline.orders.corrections.terms import CORRECTION_TERMS, CorrectionTerms
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS, ServiceImporter
from trunkline.orders.ordering.actions import ORDER_ACTIONS
from trunkline.orders.ordering.views import OrderPage
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import CONTRACT_TERMS, ContractTerms
from trunkline.orders.products.registry import DESCRIPTIONS, PRODUCTS, Orderable
from trunkline.orders.products.vocabulary import Section
from trunkline.orders.renewals.product import Renewal
from trunkline.orders.services.actions import SERVICE_ACTIONS
from trunkline.orders.services.variations import VARIATIONS, NextVariation
from trunkline.orders.services.views import ServicePage
from trunkline.orders.upgrades.steps import UPGRADES, Upgrade
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DeliveryTerms
from trunkline.sla.tickets.actions import TICKET_ACTIONS
from trunkline.sla.tickets.terms import REPAIR_TERMS, RepairTerms
from trunkline.usage.formats import FORMATS, RecordFormat
from trunkline.usage.meters.terms import METER_TERMS, MeterTerms
from trunkline.web.cards import CUSTOMER_CARDS, SEARCHED, STAFF_CARDS, Card
from trunkline.web.pages import ListPage
from trunkline.web.panels import Panel

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True, eq=False)
class OfferDeclaration(Offer):
    """Everything that an offer in code gives Trunkline. docs/sdk.md explains each field."""

    billing: BillingDefaults = field(default_factory=BillingDefaults)
    terms: type[Schema] = Schema

    layout: Layout
    products: Sequence[type[Orderable]]
    rules: Sequence[Rule] = ()
    upgrades: Sequence[Upgrade] = ()
    reworded: Mapping[str, str] = field(default_factory=dict)

    # These four are by the key of a product or a part.
    parts: Mapping[str, Callable[[Json], list[Section]]] = field(default_factory=dict)
    delivery: Mapping[str, DeliveryTerms] = field(default_factory=dict)
    repairs: Mapping[str, RepairTerms] = field(default_factory=dict)
    meters: Mapping[str, MeterTerms] = field(default_factory=dict)

    contract: ContractTerms | None = None
    corrections: CorrectionTerms | None = None
    variations: NextVariation | None = None
    derivations: Mapping[str, Derivation] = field(default_factory=dict)
    deposit: DepositTerms | None = None
    usage: RecordFormat | None = None
    service_importer: type[ServiceImporter] | None = None
    importers: Sequence[Importer] = ()

    order_steps: Sequence[Action] = ()
    service_steps: Sequence[Action] = ()
    ticket_steps: Sequence[Action] = ()
    overdue_steps: Sequence[Action] = ()
    subscribers: Sequence[str] = ()

    order_panels: Sequence[Panel] = ()
    service_panels: Sequence[Panel] = ()
    customer_cards: Callable[[User], list[Card]] | None = None
    staff_cards: Callable[[User], list[Card]] | None = None
    searched: Mapping[str, type[ListPage]] = field(default_factory=dict)
    deadlines: Mapping[str, DeadlineKind] = field(default_factory=dict)

    def register(self) -> None:
        """Hand each part to the package that uses it."""
        self._give(OFFERS, self)
        self._give(LAYOUTS, self.layout)
        self._give(UPGRADES, self.upgrades)
        self._give(DEPOSIT_TERMS, self.deposit)
        self._give(CONTRACT_TERMS, self.contract)
        self._give(VARIATIONS, self.variations)
        self._give(FORMATS, self.usage)
        self._give(SERVICE_IMPORTERS, self.service_importer)
        self._give(CUSTOMER_CARDS, self.customer_cards)
        self._give(STAFF_CARDS, self.staff_cards)
        REWORDED.update(self.reworded)
        PRODUCTS.register_all({product.key: product() for product in self.products})
        if self.contract and self.contract.has_renewals:
            PRODUCTS.register((renewal := Renewal(self.key)).key, renewal)
        self._give(CORRECTION_TERMS, self.corrections)
        if self.products and (self.corrections or CorrectionTerms).can_move:
            PRODUCTS.register((move := AgreementMove(self.key)).key, move)
        RULES.register_all({rule.name: rule for rule in self.rules})
        for importer in self.importers:
            importer.declared_by = self.key
        IMPORTS.register_all({importer.key: importer for importer in self.importers})
        DESCRIPTIONS.register_all(self.parts)
        DELIVERY_TERMS.register_all(self.delivery)
        REPAIR_TERMS.register_all(self.repairs)
        METER_TERMS.register_all(self.meters)
        DERIVATIONS.register_all(self.derivations)
        SEARCHED.register_all(self.searched)
        DEADLINES.register_all(self.deadlines)
        ORDER_ACTIONS.add(*self.order_steps)
        SERVICE_ACTIONS.add(*self.service_steps)
        TICKET_ACTIONS.add(*self.ticket_steps)
        add_consequences(*self.overdue_steps)
        OrderPage.panels += self.order_panels
        ServicePage.panels += self.service_panels

    def _give(self, registry: Registry[T], part: T | None) -> None:
        if part is not None:
            registry.register(self.key, part)
