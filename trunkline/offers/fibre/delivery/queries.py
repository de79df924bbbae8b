"""How a connection stands after an obstacle or wasted visits."""

from datetime import date

from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.delivery.models import Obstacle
from trunkline.offers.fibre.delivery.terms import WASTED_VISIT
from trunkline.offers.fibre.product_keys import MODIFICATION, NEW_LINES
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.cancellation import cancellation_fee
from trunkline.sla.models import Appointment


def obstacle_in_quote(order: Order) -> Obstacle | None:
    """The one whose new quote awaits the customer's answer."""
    if order.status != Status.PROPOSED:
        return None
    return order.obstacles.filter(proposal__decision="pending").first()


def has_last_chance(order: Order) -> bool:
    """Whether the order lapses unless the customer answers or gives access (article 5.4.4)."""
    return (
        order.status == Status.QUERIED
        and order.delays.filter(cause_key=WASTED_VISIT, ended_on=None).exists()
        and wasted_visits(order) >= order.tariff.limit("wasted_visits")
    )


def has_site(order: Order) -> bool:
    return order.product_key in (*NEW_LINES, MODIFICATION) and order.due_on is not None


def wasted_visits(order: Order) -> int:
    return order.appointments.filter(status=Appointment.Status.WASTED).count()


def own_works_deadline(order: Order, obstacle: Obstacle) -> date:
    """If the customer turns the quote down today."""
    since = obstacle.quoted_on if obstacle.kind == Obstacle.Kind.CABLING else None
    allowed = order.tariff.limit("own_works_days") * DAY
    return (since or order.agreement.today) + allowed


def after_declining(order: Order, obstacle: Obstacle) -> Phrase:
    if obstacle.is_free_to_refuse:
        return Phrase(
            "Nothing is billed. The order then waits for another quote, and you can cancel it at"
            " no fee."
        )
    return Phrase(
        "You then have until {day} to have the works done. From that day, delivered or not, you"
        " are billed {one_off} once and {monthly} a month, and the commitment runs. Cancelling"
        " today would cost {fee}.",
        day=own_works_deadline(order, obstacle),
        one_off=Money(order.one_off or ZERO, order.currency),
        monthly=Money(order.monthly or ZERO, order.currency),
        fee=Money(cancellation_fee(order).amount, order.currency),
    )
