"""Penalties for late delivery, for `verify` to work out again."""

from collections.abc import Iterable

from django.db.models import F, Q

from trunkline.activity.models import Job
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.orders.models import Order, Status
from trunkline.sla.delivery.delivery_clock import reassess_delivered
from trunkline.sla.delivery.subscribers import STOP_CLOCK


def _late_orders() -> Iterable[int]:
    late = Q(delivered_on__gt=F("due_on")) | Q(penalties__isnull=False)
    orders = Order.objects.filter(late, status=Status.DELIVERED, due_on__isnull=False)
    waiting = Job.objects.filter(subscriber=STOP_CLOCK).values_list("event", flat=True)
    return set(orders.values_list("pk", flat=True)) - {event["order_id"] for event in waiting}


def _reassess(order_id: int) -> None:
    reassess_delivered(Order.objects.select_for_update(no_key=True).get(pk=order_id))


DERIVATIONS.register("sla.delivery", Derivation(_late_orders, _reassess))
