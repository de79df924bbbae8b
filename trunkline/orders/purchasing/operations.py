"""A colleague's yes or no to an order. Until then it is a quote, and holds its price."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.core.errors import NotOffered
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Order
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.operations import place_priced, require_no_rise
from trunkline.orders.purchasing.models import Approval
from trunkline.orders.quotes.pricing import price


@transaction.atomic
def approve(
    *,
    actor: User,
    order: Order,
    shown_one_off: Decimal | None = None,
    shown_monthly: Decimal | None = None,
) -> None:
    """This places the order, so its deadlines run from now."""
    lock(order.agreement)
    transitions.APPROVE.begin(actor, order)
    if not order.agreement.is_in_force:
        raise NotOffered(_("No agreement for this product is in force today."))
    pricing = price(order.agreement, order.product, order.answers, quote=order)
    require_no_rise(order, pricing, shown_one_off, shown_monthly)
    place_priced(actor, order, pricing, approver=actor)


@transaction.atomic
def send_back(*, actor: User, order: Order, reason: str) -> None:
    transitions.APPROVE.begin(actor, order)
    order.approval = Approval.REFUSED
    order.save()
    sentence = Phrase("Not approved. Nothing is ordered.")
    timeline.record(order, actor, sentence, remark=reason, tell=[order.ordered_by.email])
