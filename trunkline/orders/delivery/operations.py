"""Recording a delivery, and the customer's say in it."""

from collections.abc import Callable, Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.custom_fields.forms import require_filled, with_values
from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.custom_fields.queries import fields_on, under_offer
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish, schedule
from trunkline.activity.operations import attach
from trunkline.core import formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.delivery.fulfilment import fulfil
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.events import ReadinessChanged, TimeToContestEnded
from trunkline.orders.ordering.printouts import issue_delivery_report
from trunkline.orders.plans import Effect, Json
from trunkline.orders.products.vocabulary import EarliestDay

# What a delivery cannot precede, beside its order's acceptance. Higher packages add their own.
DELIVERY_BOUNDS: list[Callable[[Order], EarliestDay | None]] = [
    lambda order: order.product.earliest_delivery(order)
]


@transaction.atomic
def deliver(
    *,
    actor: User,
    order: Order,
    delivered_on: date,
    signed_by: str = "",
    remarks: str = "",
    files: Sequence[UploadedFile] = (),
    custom_fields: Json | None = None,
) -> None:
    """`custom_fields` are the order's, and those of each service that it starts."""
    transitions.DELIVER.begin(actor, order)
    _require_under_way_on(order, delivered_on)
    require_possible(order, delivered_on)
    order.ready_on = delivered_on
    order.handover = {"remarks": remarks, "signed_by": signed_by, "technician": actor.name}
    if order.billed_from and not order.is_billed:
        # For a correction that moves the delivery past it.
        order.handover["billed_from"], order.billed_from = str(order.billed_from), None
    _note_custom_fields(order, custom_fields or {})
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


def _require_under_way_on(order: Order, day: date) -> None:
    """An order that staff key in afterwards is accepted then, though the work may be long done."""
    if order.received_by and not order.product.vocabulary.starts_on_acceptance:
        first = order.placed_on
        message = _("Choose a day from %(day)s, when the order was received, to today.")
    else:
        assert order.accepted_on is not None
        first = order.accepted_on
        message = _("Choose a day from %(day)s, when the order was accepted, to today.")
    if not first <= day <= order.agreement.today:
        raise InvalidInput(message % {"day": formatting.day(first)}, field="delivered_on")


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


def fields_at_delivery(order: Order) -> tuple[list[CustomField], list[CustomField]]:
    """The custom fields of the order, and those of the services that it starts."""
    offer = order.agreement.offer_key
    of_order, of_services = (under_offer(fields_on(each), offer) for each in (Order, Service))
    starts = of_services and order.items.filter(effect=Effect.START, parent=None).exists()
    return of_order, of_services if starts else []


def _note_custom_fields(order: Order, given: Json) -> None:
    of_order, of_services = fields_at_delivery(order)
    own, theirs = (
        {each.key: given[each.key] for each in fields if each.key in given}
        for fields in (of_order, of_services)
    )
    order.custom_fields = with_values(order.custom_fields, own)
    require_filled([*of_order, *of_services], order.custom_fields | theirs)
    if theirs := with_values({}, theirs):
        order.handover["custom_fields"] = theirs
        begun = order.items.filter(effect=Effect.START, parent=None).values("service")
        for service in Service.objects.filter(pk__in=begun).select_for_update(no_key=True):
            service.custom_fields |= theirs
            service.save(update_fields=["custom_fields"])


def require_possible(order: Order, delivered_on: date) -> None:
    bounds = filter(None, (bound_of(order) for bound_of in DELIVERY_BOUNDS))
    latest = max(bounds, key=lambda bound: bound.day, default=None)
    if latest and delivered_on < latest.day:
        message = _("%(reason)s Choose a day from %(day)s to today.")
        values = {"reason": latest.reason, "day": formatting.day(latest.day)}
        raise InvalidInput(message % values, field="delivered_on")
    if order.product.vocabulary.is_date_agreed and order.due_on and delivered_on < order.due_on:
        message = _("The date agreed is %(day)s. Agree on an earlier one first.")
        raise InvalidInput(message % {"day": formatting.day(order.due_on)}, field="delivered_on")


def _complete(actor: Actor, order: Order, sentence: Phrase, remark: str = "") -> None:
    assert order.ready_on is not None
    fulfil(actor, order, order.ready_on)
    order.handover.pop("custom_fields", None)
    order.save(update_fields=["handover"])
    report = issue_delivery_report(order)
    timeline.record(
        order, actor, sentence, remark=remark, tell=order.customer_addresses(), enclose=[report]
    )
