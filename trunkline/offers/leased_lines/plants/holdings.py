"""A plant as a customer has it: in service, or still on order."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, prefetch_related_objects
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.queries import tariff_of
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.infrastructure.locking import lock
from trunkline.offers.leased_lines.plants.plant import ROOT, Plant
from trunkline.offers.leased_lines.product_keys import PLANTS
from trunkline.orders.models import Order, Service, ServiceVersion
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect
from trunkline.orders.services.changes import SERVICE_FIELD, in_service, services_named

_VERSIONS = ("versions__price_list", "children__versions__price_list")


@dataclass(frozen=True)
class Holding:
    """A plant as a customer has it, in service or on order.

    `services` are its running ones, by part. `part` is the one that a request has named.
    """

    plant: Plant
    services: Mapping[str, Service]
    first_order: Order | None = None
    part: str = ROOT

    @classmethod
    def of(cls, root: Service, part: str = ROOT) -> "Holding":
        prefetch_related_objects([root], *_VERSIONS)
        running = [root, *(child for child in root.children.all() if not child.ended_on)]
        return cls(kept(root), {kept(each).part: each for each in running}, part=part)

    @property
    def references(self) -> list[str]:
        """All by which an order can name it."""
        if self.first_order:
            return [self.first_order.reference]
        root = self.services[ROOT]
        first = root.order_items.filter(effect=Effect.START).values_list(
            "order__reference", flat=True
        )
        return [root.reference, *first]


def kept(service: Service) -> Plant:
    return Plant.of(latest(service).specification)


def latest(service: Service) -> ServiceVersion:
    return service.version_on(date.max)


def last_day_wanted(service: Service) -> date | None:
    """Of a temporary circuit. The day of delivery is its first."""
    days = kept(service).days_wanted
    return service.started_on + (days - 1) * DAY if days else None


def own_tariff(service: Service) -> Tariff:
    return tariff_of(latest(service).price_list)


def holding_named(
    reference: str,
    agreement: Agreement,
    keys: Collection[str],
    field: str = SERVICE_FIELD,
    *,
    locked: bool = False,
) -> Holding:
    """By the reference of one of its services, or of its first order."""
    order = Order.objects.filter(
        agreement=agreement, reference=reference.upper(), product_key__in=set(keys) & set(PLANTS)
    ).first()
    first_item = order.items.first() if order else None
    if order and first_item and order.status in OPEN:
        return Holding(Plant.of(first_item.specification), {}, order)
    named = Q(pk=first_item.service_id) if first_item else Q(reference=reference.upper())
    service = in_service(agreement, keys).filter(named).first()
    if service is None:
        raise InvalidInput(_("You have no such service to order this for."), field=field)
    root = service.parent or service
    if locked:
        lock(root)
    return Holding.of(root, kept(service).part)


def holdings_named(
    references: Collection[str], agreement: Agreement, keys: Collection[str]
) -> list[Holding]:
    """For an order about many. A plant comes once for each of its parts that is named."""
    found = services_named(references, agreement, keys)
    prefetch_related_objects(found, "parent")
    prefetch_related_objects([service.parent or service for service in found], *_VERSIONS)
    return [Holding.of(service.parent or service, kept(service).part) for service in found]


def open_orders_on(holding: Holding, agreement: Agreement) -> list[Order]:
    """The changes that are placed and not yet carried out, oldest first."""
    orders = Order.objects.filter(
        agreement=agreement, status__in=OPEN, facts__about__in=holding.references
    )
    return list(orders.order_by("placed_at", "pk"))
