"""Handing the published own offers to the registries in which coded offers stand."""

from collections.abc import Callable, Mapping
from copy import copy
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from trunkline.accounts.offers import OFFERS, BillingDefaults, FeeTiming, Offer
from trunkline.billing.differences.derivations import DERIVATIONS
from trunkline.catalog.rules import RULES, Rule
from trunkline.catalog.tariff import LAYOUTS, Layout
from trunkline.core.registry import Registry
from trunkline.core.schemas import Schema
from trunkline.imports.importers import IMPORTS, Importer
from trunkline.offers.defined.calculator_rules import rules_of
from trunkline.offers.defined.contract import OwnContract
from trunkline.offers.defined.corrections import OwnCorrections
from trunkline.offers.defined.document.products import ProductPart
from trunkline.offers.defined.products.base import OwnProduct
from trunkline.offers.defined.products.changes import OwnChange
from trunkline.offers.defined.products.new_services import OwnNewService
from trunkline.offers.defined.products.notices import OwnNotice
from trunkline.offers.defined.rules.calculators import CALCULATORS
from trunkline.offers.defined.service_levels import (
    OwnDeliveryTerms,
    OwnRepairTerms,
    OwnRepairTermsWithWorks,
)
from trunkline.offers.defined.services.indexation import next_indexation
from trunkline.offers.defined.services.meters import OwnMeterTerms
from trunkline.offers.defined.services.subscribers import YEARLY_FEES
from trunkline.offers.defined.spreadsheets import OwnOrders, service_importer
from trunkline.offers.defined.versions.catalogue import Catalogue, catalogue, read_catalogue
from trunkline.orders.corrections.moving import AgreementMove
from trunkline.orders.corrections.terms import CORRECTION_TERMS
from trunkline.orders.moving_in.service_importers import SERVICE_IMPORTERS
from trunkline.orders.prices.contract_terms import CONTRACT_TERMS
from trunkline.orders.products.registry import PRODUCTS, Orderable
from trunkline.orders.renewals.product import Renewal
from trunkline.orders.services.variations import VARIATIONS
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.usage.meters.terms import METER_TERMS

# An own offer's tables are in its document, and are shown on its tariff sheet.
_LAYOUT = Layout({}, Path(), page_of_version="own-offer-version")


class _Entries:
    """What each registry has of a catalogue. Each kind is made when it is first wanted."""

    def __init__(self, known: Catalogue) -> None:
        self._known = known
        self._in_force = {key: known.by_precedence(key)[0].definition for key in known.by_offer}

    @cached_property
    def offers(self) -> dict[str, Offer]:
        offers = {}
        for key, definition in self._in_force.items():
            document, billing = definition.document, definition.document.billing
            offers[key] = Offer(
                key,
                document.name,
                document.languages[0],
                document.currency,
                definition.region,
                BillingDefaults(billing.months, FeeTiming(billing.timing), billing.days_to_pay),
                Schema,
                other_names=tuple(document.name.by_language.values()),
                forbids_agreed_prices=document.forbids_agreed_prices,
            )
        return offers

    @cached_property
    def _new_services(self) -> list[OwnNewService]:
        """Each product in the version that is in force, or else in the last one that had it."""
        found: dict[tuple[str, str], OwnNewService] = {}
        for offer_key in self._in_force:
            for version in self._known.by_precedence(offer_key):
                for key in version.definition.document.products:
                    found.setdefault((offer_key, key), OwnNewService.of(version, key))
        return list(found.values())

    @cached_property
    def products(self) -> dict[str, Orderable]:
        products: list[Orderable] = []
        for each in self._new_services:
            change = OwnChange.of(each.version, each.own_key)
            is_listed = each.version.definition is self._in_force[each.version.offer_key]
            products += [
                each if is_listed else _off_sale(each),
                OwnNotice.of(each.version, each.own_key),
            ]
            if self._ever_has(each, lambda part: part.changes):
                products.insert(-1, change if each.part.changes else _off_sale(change))
        common = (kind(key) for key in self._in_force for kind in (Renewal, AgreementMove))
        return {each.key: each for each in (*products, *common)}

    @cached_property
    def corrections(self) -> dict[str, object]:
        return dict.fromkeys(self._in_force, OwnCorrections())

    @cached_property
    def contracts(self) -> dict[str, object]:
        return dict.fromkeys(self._in_force, OwnContract())

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {
            name: rule for each in self._in_force.values() for name, rule in rules_of(each).items()
        }

    @cached_property
    def layouts(self) -> dict[str, object]:
        return dict.fromkeys(self._in_force, _LAYOUT)

    @cached_property
    def variations(self) -> dict[str, object]:
        return dict.fromkeys(self._in_force, next_indexation)

    @cached_property
    def delivery(self) -> dict[str, object]:
        delivered = (
            key
            for key, each in self.products.items()
            if isinstance(each, OwnNewService | OwnChange)
        )
        return dict.fromkeys(delivered, OwnDeliveryTerms())

    @cached_property
    def repairs(self) -> dict[str, object]:
        return {
            each.key: (
                OwnRepairTermsWithWorks
                if self._ever_has(each, _announces_works)
                else OwnRepairTerms
            )(each.own_key)
            for each in self._new_services
            if self._ever_has(each, lambda part: part.repair)
        }

    @cached_property
    def meters(self) -> dict[str, object]:
        metered = (e.key for e in self._new_services if self._ever_has(e, lambda part: part.meters))
        return dict.fromkeys(metered, OwnMeterTerms())

    @cached_property
    def imports(self) -> dict[str, Importer]:
        return {each.key: OwnOrders(each) for each in self._new_services}

    @cached_property
    def service_importers(self) -> dict[str, object]:
        return {
            key: service_importer(
                definition.document.name,
                [p for p in self._new_services if p.version.offer_key == key],
            )
            for key, definition in self._in_force.items()
        }

    def knows(self, key: str) -> bool:
        return key in self._in_force or key in self.products or key in self.rules

    def _ever_has(self, product: OwnProduct, clause: Callable[[ProductPart], object]) -> bool:
        """Services of any version may still be running."""
        versions = self._known.by_offer[product.version.offer_key]
        parts = (each.definition.document.products.get(product.own_key) for each in versions)
        return any(clause(part) for part in parts if part)


def _announces_works(part: ProductPart) -> bool:
    return part.repair is not None and part.repair.works_notice_days is not None


def _off_sale(product: OwnProduct) -> OwnProduct:
    withdrawn = copy(product)
    withdrawn.is_on_sale = False
    return withdrawn


_entries_of = lru_cache(maxsize=4)(_Entries)


def _source(kind: str) -> Callable[[str | None], Mapping[str, Any]]:
    def entries(key: str | None) -> Mapping[str, Any]:
        if key is not None and key.partition(".")[0] in OFFERS.in_code():
            return {}
        found = _entries_of(catalogue())
        could_be_new = key and (kind != "rules" or key.partition(".")[2] in CALCULATORS)
        if key and could_be_new and not found.knows(key):
            found = _entries_of(read_catalogue())
        return getattr(found, kind)

    return entries


def register() -> None:
    registries: dict[str, Registry[Any]] = {
        "offers": OFFERS,
        "layouts": LAYOUTS,
        "rules": RULES,
        "products": PRODUCTS,
        "contracts": CONTRACT_TERMS,
        "corrections": CORRECTION_TERMS,
        "variations": VARIATIONS,
        "delivery": DELIVERY_TERMS,
        "repairs": REPAIR_TERMS,
        "meters": METER_TERMS,
        "imports": IMPORTS,
        "service_importers": SERVICE_IMPORTERS,
    }
    for kind, registry in registries.items():
        registry.add_source(_source(kind))
    DERIVATIONS.register("defined.yearly_fees", YEARLY_FEES)
