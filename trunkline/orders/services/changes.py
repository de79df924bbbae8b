"""For products whose orders are about a service that exists."""

from collections.abc import Collection
from typing import Annotated

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.schemas import Label, Schema, Text
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.products.registry import PRODUCTS, Orderable
from trunkline.web.schema_forms import Options

SERVICE_FIELD = "service"
ServiceReference = Annotated[Text, Label(_("Service"))]


class ServiceRequest(Schema):
    """Answers that name one of the customer's services, to change or end it."""

    service: ServiceReference


def service_named(reference: str, agreement: Agreement, product: Orderable) -> Service:
    services = Service.objects.filter(agreement=agreement, status=Service.Status.ACTIVE)
    service = services.filter(reference=reference.upper()).first()
    if service is None or not product.applies_to(service):
        raise InvalidInput(_("You have no such service to order this for."), field=SERVICE_FIELD)
    return service


def in_service(agreement: Agreement, keys: Collection[str]) -> QuerySet[Service]:
    return Service.objects.filter(
        agreement=agreement, status=Service.Status.ACTIVE, product_key__in=keys
    )


def service_menu(agreement: Agreement, keys: Collection[str]) -> Options:
    return [
        (each.reference, f"{each} · {each.heading}")
        for each in in_service(agreement, keys).order_by("pk")
    ]


def services_named(
    references: Collection[str], agreement: Agreement, keys: Collection[str]
) -> list[Service]:
    wanted = {reference.upper() for reference in references}
    if not wanted:
        raise InvalidInput(_("Choose at least one."), field="services")
    named = in_service(agreement, keys).filter(reference__in=wanted).order_by("pk")
    found = list(named.prefetch_related("agreement", "versions__price_list"))
    if unknown := sorted(wanted - {service.reference for service in found}):
        message = _("You have no such service to order this for: %(references)s.")
        raise InvalidInput(message % {"references": ", ".join(unknown[:10])}, field="services")
    return found


def require_turn(order: Order) -> None:
    """One change at a time: the price of the next depends on what the last one leaves."""
    others = Order.objects.filter(status__in=OPEN).exclude(pk=order.pk)
    if order.product.can_queue:
        others = others.exclude(product_key__in=[each.key for each in PRODUCTS if each.can_queue])
    if earlier := others.filter(items__service__in=order.items.values("service")).first():
        message = _("%(order)s is still open for this service. Save a draft, and order after it.")
        raise WrongState(message % {"order": earlier})
