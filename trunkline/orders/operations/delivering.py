"""Delivery turns an order's items into services, and posts what they cost."""

from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.operations import attach
from trunkline.billing.operations.posting import Item, post_charge, start_fee
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import total_of
from trunkline.core.numbering import next_reference
from trunkline.core.periods import term_end
from trunkline.core.phrases import Phrase
from trunkline.orders import transitions
from trunkline.orders.events import OrderClosed, ServiceChanged
from trunkline.orders.models import Order, OrderItem, Service
from trunkline.orders.printouts import issue_delivery_report


@transaction.atomic
def deliver(
    *,
    actor: User,
    order: Order,
    delivered_on: date,
    signed_by: str = "",
    remarks: str = "",
    files: Sequence[UploadedFile] = (),
) -> None:
    transitions.DELIVER.begin(actor, order)
    assert order.accepted_on is not None
    if not order.accepted_on <= delivered_on <= order.agreement.today:
        message = _("Choose a day from %(day)s, when the order was accepted, to today.")
        raise InvalidInput(
            message % {"day": formatting.day(order.accepted_on)}, field="delivered_on"
        )
    order.delivered_on = delivered_on
    order.save()
    services: dict[int | None, Service | None] = {None: None}
    for item in order.items.all():
        services[item.pk] = _start_service(actor, item, services[item.parent_id], delivered_on)
    attach(order, actor, files)
    timeline.record(
        order,
        actor,
        Phrase("Delivered on {day}.", day=delivered_on),
        remark=remarks,
        tell=order.customer_addresses(),
        enclose=[issue_delivery_report(order, remarks, signed_by, actor.name)],
    )
    publish(OrderClosed(order_id=order.pk))


def _start_service(actor: User, item: OrderItem, parent: Service | None, day: date) -> Service:
    order, months = item.order, item.commitment_months
    assert order.price_list is not None
    item.service = service = Service.objects.create(
        agreement=order.agreement,
        reference=next_reference("SRV", day.year),
        parent=parent,
        product_key=order.product_key,
        label=item.label,
        keywords=order.keywords,
        customer_reference=order.customer_reference,
        monthly=total_of(item.lines, "monthly"),
        started_on=day,
        committed_until=term_end(day, months) if months else None,
    )
    item.save()
    service.versions.create(
        valid_from=day,
        agreement=order.agreement,
        specification=item.specification,
        price_list=order.price_list,
        lines=[line for line in item.lines if line.recurrence == "monthly"],
    )
    billed = Item(order.agreement, service.reference, service.heading, order.price_list)
    for line in item.lines:
        source = f"{order.reference}:{service.reference}:{line.key}"
        if line.recurrence == "monthly":
            start_fee(
                item=billed, source=source, description=line.label, figure=line, starts_on=day
            )
        else:
            post_charge(
                item=billed, source=source, description=line.label, figure=line, occurred_on=day
            )
    sentence = Phrase("In service from {day}, on order {order}.", day=day, order=order.reference)
    timeline.record(service, actor, sentence)
    publish(ServiceChanged(service_id=service.pk))
    return service
