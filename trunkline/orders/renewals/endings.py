"""Giving notice for several services at once. Each gets its own offer's notice, at its own fee."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered, Refusal, WrongState
from trunkline.core.figures import PriceLine
from trunkline.core.money import ZERO, total
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable, self_service_products
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import SERVICE_FIELD
from trunkline.orders.services.queries import services_for

MOST_SERVICES = 200


class NoticeFee(NamedTuple):
    """What ending one service on the day would cost."""

    service: Service
    amount: Decimal
    lines: list[PriceLine]


def endable_services(user: User) -> QuerySet[Service]:
    keys = [key for product in _notices() for key in (*product.acts_on, *product.lists)]
    running = services_for(user).filter(status=Service.Status.ACTIVE, parent=None)
    return running.filter(product_key__in=keys)


def preview_notices(*, actor: User, services: Sequence[Service], last_day: date) -> list[NoticeFee]:
    """The notices are given and taken back, since one's fee can depend on another."""
    with transaction.atomic():
        fees = [
            NoticeFee(service, order.one_off or ZERO, order.lines)
            for service, order in _give_notices(actor, services, last_day)
        ]
        transaction.set_rollback(True)
    return fees


@transaction.atomic
def end_services(
    *, actor: User, services: Sequence[Service], last_day: date, shown_fee: Decimal | None = None
) -> list[Order]:
    """All or none. `shown_fee` is the total that the customer saw; they are never charged more."""
    orders = [order for _service, order in _give_notices(actor, services, last_day)]
    fee = total(order.one_off or ZERO for order in orders)
    if shown_fee is not None and fee > shown_fee:
        message = _("The fee is now %(fee)s. No notice was given.")
        raise WrongState(message % {"fee": formatting.money(fee, orders[0].currency)})
    return orders


def _give_notices(
    actor: User, services: Sequence[Service], last_day: date
) -> list[tuple[Service, Order]]:
    """The newest first, since a line comes after the port or the Tronc that it needs."""
    if len(services) > MOST_SERVICES:
        message = _("Choose at most %(count)s.") % {"count": MOST_SERVICES}
        raise InvalidInput(message, field="services")
    if len({service.currency for service in services}) > 1:
        raise InvalidInput(_("Choose services that are billed in one currency."), field="services")
    for agreement in sorted({service.agreement for service in services}, key=lambda e: e.pk):
        lock(agreement)
    given, waiting = [], sorted(services, key=lambda service: -service.pk)
    while waiting:
        refused = {}
        for service in waiting:
            try:
                given.append((service, _give_notice(actor, service, last_day)))
            except Refusal as refusal:
                refused[service] = refusal.message
        if len(refused) == len(waiting):
            raise NotOffered(" ".join(f"{each}: {why}" for each, why in list(refused.items())[:5]))
        waiting = list(refused)
    return sorted(given, key=lambda pair: pair[0].pk)


def _give_notice(actor: User, service: Service, last_day: date) -> Order:
    product = next((each for each in _notices() if each.applies_to(service)), None)
    if product is None:
        raise NotOffered(_("You have no such service to order this for."))
    named: Json = (
        {"services": [service.reference]} if product.lists else {SERVICE_FIELD: service.reference}
    )
    answers = named | {"last_day": last_day.isoformat()}
    return submit(
        actor=actor,
        agreement=service.agreement,
        product=product,
        answers=answers,
        intent=Intent.ORDER,
    )


def _notices() -> list[Orderable]:
    return [
        product
        for product in self_service_products()
        if product.kind is OrderKind.TERMINATION and "last_day" in product.schema.model_fields
    ]
