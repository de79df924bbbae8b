from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity.events import subscribe
from trunkline.core import clock
from trunkline.orders.ordering import handling, transitions
from trunkline.orders.ordering.events import (
    TimeToQueryEnded,
)
from trunkline.orders.ordering.queries import locked_order


@subscribe(
    TimeToQueryEnded, _("Accept an order that was not queried"), name="orders.accept_unquestioned"
)
def accept_unquestioned(event: TimeToQueryEnded) -> None:
    order = locked_order(event)
    was_questioned = order.question or order.proposals.exists()
    time_to_query = order.product.accepted_unless_queried_within(order.tariff)
    if (
        order.placed_at
        and time_to_query
        and order.placed_at + time_to_query <= clock.now()
        and not was_questioned
        and transitions.ACCEPT.is_open(order)
    ):
        handling.accept(actor=SYSTEM, order=order, at=order.placed_at + time_to_query)
