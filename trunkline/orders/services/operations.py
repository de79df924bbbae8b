"""Starting, changing and ending a service, with its fees. Callers have checked their actor."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from trunkline.accounts.access import Actor
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.billing.charges.operations import BilledItem, set_fees
from trunkline.catalog.models import PriceList
from trunkline.core.figures import PriceLine, total_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.plans import Json, PlannedItem
from trunkline.orders.products.registry import has_own_billing
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.models import heading
from trunkline.web.schema_forms import flatten


@dataclass(frozen=True)
class ServiceTerms:
    """What a service is and costs from some day on."""

    specification: Json
    price_list: PriceList
    lines: list[PriceLine]


def billed_item(service: Service, price_list: PriceList | None = None) -> BilledItem:
    price_list = price_list or service.latest_version.price_list
    return BilledItem(service.agreement, service.reference, service.heading, price_list)


def keywords_of(item: OrderItem | PlannedItem) -> str:
    texts = (text for text in flatten(item.specification).values() if isinstance(text, str))
    return " ".join(dict.fromkeys([str(item.label), *texts]))


def billed_order(order: Order) -> BilledItem:
    """For charges that belong to no service."""
    title = heading(order.label, order.customer_reference)
    return BilledItem(order.agreement, order.reference, title, order.price_list)


def set_terms(
    *,
    actor: Actor,
    service: Service,
    terms: ServiceTerms,
    day: date,
    sentence: Phrase,
    tell: Iterable[str] = (),
) -> None:
    """Give a locked service a new version. The past before its latest one is never rewritten."""
    monthly = [line for line in terms.lines if line.recurrence == "monthly"]
    if latest := service.versions.last():
        day = max(day, latest.valid_from)
        service.versions.filter(valid_from=day).delete()
        service.versions.filter(valid_to=None).update(valid_to=day - DAY)
    service.versions.create(
        valid_from=day,
        agreement=service.agreement,
        specification=terms.specification,
        price_list=terms.price_list,
        lines=monthly,
    )
    service.monthly = total_of(monthly, "monthly")
    service.save()
    if not has_own_billing(service.product_key):
        item = billed_item(service, terms.price_list)
        set_fees(item=item, lines=monthly, first_day=day, item_since=service.started_on)
    timeline.record(service, actor, sentence, tell=tell)
    publish(ServiceChanged(service_id=service.pk))


def hand_over(*, actor: Actor, service: Service, order: Order, day: date) -> None:
    """Close the books of a locked service's owner. The caller then sets the new one's terms."""
    set_fees(item=billed_item(service), lines=[], first_day=day, item_since=service.started_on)
    sentence = Phrase("Taken over by {customer} from {day}.", customer=order.customer.name, day=day)
    timeline.record(service, actor, sentence)
    service.agreement, service.customer_reference = order.agreement, order.customer_reference
    service.keywords = str(service.label)


def end_service(*, actor: Actor, service: Service, last_day: date, order_reference: str) -> None:
    """The caller holds the service's lock. Without an order, it ends with its contract."""
    service.status, service.ended_on = Service.Status.ENDED, last_day
    service.save()
    service.versions.filter(valid_from__gt=max(last_day, service.started_on)).delete()
    service.versions.filter(pk=service.latest_version.pk).update(valid_to=last_day)
    set_fees(
        item=billed_item(service), lines=[], first_day=last_day + DAY, item_since=service.started_on
    )
    sentence = Phrase("Ended after {day}, on order {order}.", day=last_day, order=order_reference)
    if not order_reference:
        sentence = Phrase("Ended with the contract, after {day}.", day=last_day)
    timeline.record(service, actor, sentence)
    publish(ServiceChanged(service_id=service.pk))
