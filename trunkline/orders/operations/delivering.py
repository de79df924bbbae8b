"""Delivery turns an order's items into services, and posts what they cost."""

from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.activity.operations import attach
from trunkline.billing.operations.posting import Item, post_charge, start_fee
from trunkline.core import formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import total_of
from trunkline.core.numbering import next_reference
from trunkline.core.periods import DAY, term_end
from trunkline.core.phrases import Phrase
from trunkline.orders import transitions
from trunkline.orders.events import (
    OrderClosed,
    ReadinessChanged,
    ServiceChanged,
    TimeToContestEnded,
)
from trunkline.orders.models import Order, OrderItem, Service, Status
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
    order.ready_on = delivered_on
    order.handover = {"remarks": remarks, "signed_by": signed_by, "technician": actor.name}
    order.contest_until = order.product.contest_until(delivered_on, order.tariff)
    attach(order, actor, files)
    if order.contest_until is None:
        _complete(actor, order, Phrase("Delivered on {day}.", day=delivered_on), remarks)
        return
    if delivered_on != order.agreement.today:
        message = _("Under this offer, delivery is on the day that the customer is told: today.")
        raise InvalidInput(message, field="delivered_on")
    order.save()
    sentence = Phrase(
        "The service is ready. It can be contested until {day}.", day=order.contest_until
    )
    timeline.record(order, actor, sentence, remark=remarks, tell=order.customer_addresses())
    end = start_of(order.contest_until + DAY, order.agreement.zone)
    schedule(TimeToContestEnded(order_id=order.pk), at=end, key=f"{order.reference}:contest")
    publish(ReadinessChanged(order_id=order.pk))


@transaction.atomic
def confirm_delivery(*, actor: Actor, order: Order) -> None:
    transitions.CONFIRM_DELIVERY.begin(actor, order)
    order.handover["is_tacit"] = author(actor) is None
    if customer := author(actor):
        order.handover["signed_by"] = customer.name
        sentence = Phrase("The delivery of {day} is accepted.", day=order.ready_on)
    else:
        sentence = Phrase(
            "The delivery of {day} stands, as nobody contested it.", day=order.ready_on
        )
    _complete(actor, order, sentence)


@transaction.atomic
def contest_delivery(*, actor: User, order: Order, reason: str) -> None:
    transitions.CONTEST_DELIVERY.begin(actor, order)
    order.ready_on = order.contest_until = None
    order.save()
    sentence = Phrase("The customer contests the delivery.")
    timeline.record(order, actor, sentence, remark=reason, tell=order.staff_addresses())
    publish(ReadinessChanged(order_id=order.pk))


def _complete(actor: Actor, order: Order, sentence: Phrase, remark: str = "") -> None:
    assert order.ready_on is not None
    order.status, order.delivered_on = Status.DELIVERED, order.ready_on
    order.save()
    services: dict[int | None, Service | None] = {None: None}
    for item in order.items.all():
        services[item.pk] = _start_service(actor, item, services[item.parent_id], order.ready_on)
    report = issue_delivery_report(order)
    timeline.record(
        order, actor, sentence, remark=remark, tell=order.customer_addresses(), enclose=[report]
    )
    publish(OrderClosed(order_id=order.pk))


def _start_service(actor: Actor, item: OrderItem, parent: Service | None, day: date) -> Service:
    order, months = item.order, item.commitment_months
    assert order.price_list is not None
    item.service = service = Service.objects.create(
        agreement=order.agreement,
        reference=next_reference("SRV", day.year),
        parent=parent,
        product_key=item.product_key,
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
