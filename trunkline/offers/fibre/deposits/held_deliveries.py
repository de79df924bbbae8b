"""Deliveries wait for a deposit that came with a Tronc's order, but fees do not (article 9.3)."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action
from trunkline.activity.events import subscribe
from trunkline.activity.transitions import Transition
from trunkline.billing.events import DepositPaid
from trunkline.billing.models import Deposit
from trunkline.billing.queries import overdue_deposit
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.delivery.terms import CUSTOMER, DEPOSIT
from trunkline.offers.fibre.product_keys import NEW_LINES, TRUNK
from trunkline.orders.delivery.fulfilment import bill_from
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.events import OrderClosed
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.sla.delivery.operations import add_delay, close_delay, let_billing_wait
from trunkline.sla.models import Delay


def _is_held(order: Order) -> bool:
    return order.delays.filter(cause_key=DEPOSIT, ended_on=None).exists()


HOLD_BACK = Transition(
    Permission.DELIVER,
    (Status.ACCEPTED,),
    when=lambda order: (
        order.product_key == TRUNK
        and bool(overdue_deposit(order.agreement))
        and not _is_held(order)
    ),
)


@transaction.atomic
def hold_back(*, actor: User, order: Order) -> None:
    """The Tronc, and every line that is being built for the same customer."""
    HOLD_BACK.begin(actor, order)
    agreement = order.agreement
    lines = Order.objects.filter(
        agreement=agreement, product_key__in=NEW_LINES, status__in=UNDER_WAY, due_on__isnull=False
    )
    for each in [order, *lines.order_by("pk").select_for_update(no_key=True, of=["self"])]:
        if _is_held(each):
            continue
        planned = None if each.is_clock_stopped else each.due_on
        add_delay(actor, Delay(order=each, cause_key=DEPOSIT, started_on=agreement.today))
        if planned and each is not order:
            _bill_as_planned(actor, each, max(planned, agreement.today))


def _bill_as_planned(actor: User, order: Order, day: date) -> None:
    bill_from(order, min(day, order.billed_from or date.max))
    sentence = Phrase(
        "Billing and the commitment start on {day} at the latest.", day=order.billed_from
    )
    timeline.record(order, actor, sentence, tell=order.both_sides())


@subscribe(DepositPaid, _("Resume deliveries after a deposit"), name="fibre.resume_deliveries")
def resume_deliveries(event: DepositPaid) -> None:
    _release(Deposit.objects.get(pk=event.deposit_id).agreement)


@subscribe(OrderClosed, _("Resume deliveries after a deposit"), name="fibre.end_hold_with_trunk")
def end_hold_with_trunk(event: OrderClosed) -> None:
    """The lines wait only for as long as a Tronc does."""
    closed = Order.objects.get(pk=event.order_id)
    if closed.product_key != TRUNK:
        return
    trunks = Order.objects.filter(
        agreement=closed.agreement, product_key=TRUNK, status__in=UNDER_WAY
    )
    if not any(map(_is_held, trunks)):
        _release(closed.agreement)


def _release(agreement: Agreement) -> None:
    orders = Order.objects.filter(agreement=agreement, status__in=UNDER_WAY)
    for order in orders.order_by("pk").select_for_update(no_key=True, of=["self"]):
        for delay in order.delays.filter(cause_key=DEPOSIT, ended_on=None):
            close_delay(SYSTEM, order, delay, agreement.today)
            if not _is_delayed_by_customer(order):
                let_billing_wait(SYSTEM, order)


def _is_delayed_by_customer(order: Order) -> bool:
    """Then its billing has a day of its own, whatever becomes of the hold."""
    own_works = order.obstacles.exclude(own_works_until=None)
    return order.delays.filter(cause_key=CUSTOMER).exists() or own_works.exists()


ORDER_STEPS = [
    Action(
        "hold-back",
        _("Hold back for the deposit"),
        HOLD_BACK,
        hold_back,
        _("The customer has been told."),
        intro=_(
            "This Tronc and the lines being built wait until the deposit is paid."
            " The lines are billed from their promised dates all the same."
        ),
        place="menu",
    )
]
