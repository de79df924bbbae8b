"""Moving a service to another agreement of its customer, at its own price and term."""

from datetime import date
from typing import Annotated

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.catalog.queries import price_list_for
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Day, Label, Schema, Text, require_within
from trunkline.infrastructure.locking import lock
from trunkline.orders.corrections.checks import needs_of, versions_needing
from trunkline.orders.corrections.terms import correction_terms
from trunkline.orders.delivery.fulfilment import fulfil
from trunkline.orders.models import Order, OrderItem, Service, Status
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.ordering.provider_orders import open_agreed_order
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.products.base import Product
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.products.vocabulary import OrderKind, Term, Vocabulary
from trunkline.orders.services.events import ServicesCorrected
from trunkline.orders.services.variations import vary


def move_key(offer_key: str) -> str:
    """With a hyphen, which no key of an own offer's product has."""
    return f"{offer_key}.other-agreement"


class AgreementMoveRequest(Schema):
    services: Annotated[list[Text], Label(_("Services"))]
    first_day: Annotated[Day, Label(_("First day"))]


class AgreementMove(Product[AgreementMoveRequest]):
    """The order that records a move, so that it can be voided like any other."""

    name = _("Move to another contract")
    summary = _("The same services at the same price, under another contract.")
    schema = AgreementMoveRequest
    kind = OrderKind.MIGRATION
    is_negotiated = True
    is_priced_on_delivery = True
    vocabulary = Vocabulary(
        Term(_("Ordered"), ""), Term(_("Due"), ""), Term(_("Takes effect"), ""), has_due_date=False
    )

    def __init__(self, offer_key: str) -> None:
        self.key = move_key(offer_key)

    def plan(
        self, request: AgreementMoveRequest, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        services = list(Service.objects.filter(reference__in=request.services).order_by("pk"))
        items = [
            PlannedItem(
                service.label,
                version.specification,
                version.lines,
                product_key=service.product_key,
                effect=Effect.CHANGE,
                service_id=service.pk,
                keeps_price_list=True,
            )
            for service in services
            for version in [service.version_on(request.first_day)]
        ]
        label = Phrase("{part}: {label}", part=self.name, label=services[0].label)
        return Plan(label, items, {}, effective_on=request.first_day)


def other_agreements(service: Service) -> QuerySet[Agreement]:
    own = service.agreement
    alike = Agreement.objects.filter(
        customer=own.customer_id, provider=own.provider_id, offer_key=own.offer_key, is_signed=True
    )
    return alike.exclude(pk=own.pk).exclude(ends_on__lt=own.today)


def _can_move(service: Service) -> bool:
    is_allowed = correction_terms(service.agreement.offer_key).can_move
    return is_allowed and not service.parent_id and other_agreements(service).exists()


MOVE = Transition(
    Permission.BILL,
    (Service.Status.ACTIVE,),
    when=_can_move,
    unless=_("The customer has no other contract that could take this service."),
)


@transaction.atomic
def move_service(
    *, actor: User, service: Service, agreement: Agreement, first_day: date, reason: str
) -> None:
    """With its parts, and with all that it needs or that needs it."""
    former = service.agreement
    for contract in sorted([former, agreement], key=lambda each: each.pk):
        lock(contract)
    MOVE.begin(actor, service)
    if not other_agreements(service).contains(agreement):
        raise InvalidInput(MOVE.unless, field="agreement")
    group = _group_of(service)
    theirs = Order.objects.filter(items__service__in=group)
    if open_order := theirs.filter(status__in=OPEN).first() or _on_order_for(group):
        message = _("%(order)s is open for %(service)s. Cancel or void it first.")
        raise NotOffered(message % {"order": open_order, "service": service})
    changed = theirs.filter(status=Status.DELIVERED).values_list("delivered_on", flat=True)
    earliest = max(filter(None, [agreement.starts_on, *(e.watched_from for e in group), *changed]))
    require_within(first_day, Span(earliest, former.today), "first_day")
    for each in group:
        lock(each)
        vary(each)
    order = open_agreed_order(
        actor=actor,
        agreement=agreement,
        product=PRODUCTS[move_key(former.offer_key)],
        request=AgreementMoveRequest(services=[e.reference for e in group], first_day=first_day),
        price_list=price_list_for(agreement),
    )
    fulfil(actor, order, first_day)
    sentence = Phrase(
        "Moved from contract {before} to {after}, from {day}.",
        before=former.reference,
        after=agreement.reference,
        day=first_day,
    )
    service.refresh_from_db()
    for subject in (order, service):
        timeline.record(subject, actor, sentence, remark=reason)
    publish(ServicesCorrected(agreement_id=former.pk, since=first_day))


def _group_of(service: Service) -> list[Service]:
    group, fresh = {service}, [service]
    running = Service.objects.filter(agreement=service.agreement, ended_on=None)
    while fresh:
        each = fresh.pop()
        needing = [version.service_id for version in versions_needing(each) if not version.valid_to]
        related = (
            running.filter(parent=each)
            | running.filter(pk__in=[*needing, each.parent_id])
            | running.filter(reference__in=needs_of(each.latest_version))
        )
        fresh += [other for other in related if other not in group]
        group.update(fresh)
    return sorted(group, key=lambda each: each.pk)


def _on_order_for(group: list[Service]) -> Order | None:
    """An open order for something new that needs one of these."""
    terms, references = correction_terms(group[0].agreement.offer_key), {e.reference for e in group}
    items = OrderItem.objects.filter(order__agreement=group[0].agreement, order__status__in=OPEN)
    for item in items.filter(effect=Effect.START):
        if references.intersection(terms.needs(item.product_key, item.specification)):
            return item.order
    return None
