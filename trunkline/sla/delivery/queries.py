"""What an order's delays allow."""

from django.db.models import QuerySet

from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order
from trunkline.orders.products.vocabulary import EarliestDay
from trunkline.sla.models import Delay


def delays_to_end(order: Order) -> QuerySet[Delay]:
    """Those going on that staff recorded. The offer's own steps end the others."""
    ongoing = order.delays.filter(started_on__isnull=False, ended_on=None)
    return ongoing.filter(pk__in=[each.pk for each in ongoing if not each.cause.has_own_step])


def last_held_up(order: Order) -> EarliestDay | None:
    """A delay moved the due date, so a delivery cannot be dated before it."""
    days = [
        EarliestDay(
            day, Phrase("{cause} ({source}).", cause=delay.cause.label, source=delay.cause.clause)
        )
        for delay in order.delays.all()
        if (day := delay.ended_on or delay.started_on)
    ]
    return max(days, key=lambda each: each.day, default=None)
