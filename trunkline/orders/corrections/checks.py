"""What must still hold of a service once a correction has changed its days."""

from collections.abc import Callable, Iterator
from datetime import date

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.errors import NotOffered
from trunkline.core.periods import Span
from trunkline.orders.corrections.terms import correction_terms
from trunkline.orders.models import Order, OrderItem, Service, ServiceVersion
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect

# From higher packages. Each is given a service as it is and as it was, and may refuse.
SERVICE_CHECKS: list[Callable[[Service, Service], None]] = []


def require_possible(service: Service, before: Service, order: Order | None = None) -> None:
    """`order` is the one that was corrected."""
    for check in SERVICE_CHECKS:
        check(service, before)
    _require_no_order_left_hanging(service, before, order)
    if (service.started_on, service.ended_on) == (before.started_on, before.ended_on):
        return
    if not service.is_void:
        _require_contract(service, before)
        correction_terms(service.agreement.offer_key).require_possible(service)
    for needed, days in _needed_by(service):
        _require_there(needed, service, days)
    for part in service.children.all():
        _require_there(service, part, _days_of(part))
    for version in versions_needing(service):
        days = Span(version.valid_from, version.valid_to or date.max)
        _require_there(service, version.service, days)


def needs_of(version: ServiceVersion) -> list[str]:
    terms = correction_terms(version.agreement.offer_key)
    return terms.needs(version.service.product_key, version.specification)


def versions_needing(service: Service) -> list[ServiceVersion]:
    versions = _naming(ServiceVersion.objects.filter(agreement=service.agreement), service)
    named = versions.select_related("service", "agreement")
    return [each for each in named if service.reference in needs_of(each)]


def _naming(rows: QuerySet, service: Service) -> QuerySet:
    as_text = rows.alias(text=Cast("specification", TextField()))
    return as_text.filter(text__contains=service.reference)


def _days_of(service: Service) -> Span:
    return Span(service.started_on, service.ended_on or date.max)


def _needed_by(service: Service) -> Iterator[tuple[Service, Span]]:
    if service.parent:
        yield service.parent, _days_of(service)
    for version in service.versions.select_related("service", "agreement"):
        days = Span(version.valid_from, version.valid_to or date.max)
        for needed in Service.objects.filter(reference__in=needs_of(version)):
            yield needed, days


def _require_there(needed: Service, user: Service, days: Span) -> None:
    # A line whose billing began before its delivery may be older than what carries it.
    deliveries = user.order_items.filter(effect=Effect.START).values_list("order__delivered_on")
    first = max([days.first, *(day or date.max for (day,) in deliveries)])
    days = days if user.parent_id == needed.pk else Span(first, days.last)
    if days.days and days.overlap(_days_of(needed)) != days:
        message = _("%(user)s needs %(needed)s from %(day)s, and would be without it for a time.")
        raise NotOffered(
            message % {"user": user, "needed": needed, "day": formatting.day(days.first)}
        )


def _require_contract(service: Service, before: Service) -> None:
    agreement = service.agreement
    agreement.refresh_from_db(fields=["ends_on"])
    last_day, runs_longer = agreement.ends_on, _days_of(service).last > _days_of(before).last
    if runs_longer and last_day and last_day < min(_days_of(service).last, agreement.today):
        message = _("Its contract ended on %(day)s. Move the contract's last day first.")
        raise NotOffered(message % {"day": formatting.day(last_day)})


def _require_no_order_left_hanging(service: Service, before: Service, order: Order | None) -> None:
    """An open order was priced on the service as it was."""
    items = OrderItem.objects.filter(order__status__in=OPEN).exclude(order=order)
    is_gone = service.ended_on and (service.is_void or not before.ended_on)
    hanging = items.none()
    if is_gone or (order and not order.carried_out_on):
        hanging = items.filter(service=service)
    item = hanging.first()
    if is_gone and item is None:
        terms = correction_terms(service.agreement.offer_key)
        naming = _naming(items.filter(order__agreement=service.agreement), service)
        needing = (
            e for e in naming if service.reference in terms.needs(e.product_key, e.specification)
        )
        item = next(needing, None)
    if item:
        message = _("%(order)s is open for %(service)s. Cancel or void it first.")
        raise NotOffered(message % {"order": item.order, "service": service})
