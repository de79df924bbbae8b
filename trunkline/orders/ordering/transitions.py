"""The life of an order: who may take each step, from which statuses, and to which."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.ordering.models import EDITABLE, OPEN, UNDER_WAY, Order, Status
from trunkline.orders.purchasing.rules import is_colleague

CUSTOMER, STAFF = Permission.ORDER, Permission.DELIVER
WITH_STAFF = (Status.RECEIVED, Status.ACCEPTED)


def _is_acceptable(order: Order) -> bool:
    return not order.checks and order.accepted_at is None


def _is_contestable(order: Order) -> bool:
    return order.contest_until is not None and order.agreement.today <= order.contest_until


def _is_deliverable(order: Order) -> bool:
    has_its_date = order.due_on is not None or not (
        order.product.vocabulary.has_due_date or order.effective_on
    )
    return has_its_date and not order.is_clock_stopped and order.product.is_ready_to_deliver(order)


def _is_not_billed(order: Order) -> bool:
    return not order.is_billed


_BILLED = _("Billing has begun for this order.")


EDIT = Transition(CUSTOMER, EDITABLE)
PLACE = Transition(CUSTOMER, (Status.DRAFT, Status.QUOTED))
APPROVE = Transition(
    CUSTOMER,
    (Status.QUOTED,),
    when=lambda order: order.awaits_approval and order.is_valid_quote,
    unless=_("This does not wait for a colleague's approval."),
    by=lambda actor, order: is_colleague(
        actor, order.ordered_by_id if order.awaits_approval else None
    ),
)
DISCARD = Transition(CUSTOMER, EDITABLE, Status.DISCARDED)
ANSWER = Transition(CUSTOMER, (Status.QUERIED,))
DECIDE = Transition(CUSTOMER, (Status.PROPOSED,), when=_is_not_billed, unless=_BILLED)
CANCEL = Transition(
    CUSTOMER,
    UNDER_WAY,
    Status.CANCELLED,
    lambda order: not order.is_providers_own,
    _("Only the provider can withdraw its own notice."),
)
CONFIRM_DELIVERY = Transition(CUSTOMER, (Status.READY,))
CONTEST_DELIVERY = Transition(CUSTOMER, (Status.READY,), Status.ACCEPTED, _is_contestable)

PRICE_QUOTE = Transition(Permission.SELL, (Status.QUOTED,), when=lambda order: order.awaits_price)
ASSIGN = Transition(Permission.PROCESS, OPEN)
ACCEPT = Transition(
    STAFF,
    (Status.RECEIVED, Status.QUERIED),
    Status.ACCEPTED,
    _is_acceptable,
    _("The order is accepted already, or staff must first confirm what it rests on."),
)
QUERY = Transition(STAFF, WITH_STAFF, Status.QUERIED)
END_WAIT = Transition(STAFF, (Status.QUERIED, Status.PROPOSED))
RESUME = Transition(
    STAFF,
    END_WAIT.sources,
    when=lambda order: not (order.product.owns_wait(order) or order.hangs_on_proposal),
    unless=_("The offer gives the customer this time to reply, so it cannot be cut short."),
)
REPRICE = Transition(STAFF, WITH_STAFF, when=_is_not_billed, unless=_BILLED)
REJECT = Transition(STAFF, UNDER_WAY, Status.REJECTED, _is_not_billed, _BILLED)
DELIVER = Transition(
    STAFF,
    (Status.ACCEPTED,),
    Status.READY,
    _is_deliverable,
    _("The delivery clock is not running."),
)


def status_with_staff(order: Order) -> Status:
    """Where an order goes back to once it no longer waits for the customer."""
    return Status.ACCEPTED if order.accepted_at else Status.RECEIVED
