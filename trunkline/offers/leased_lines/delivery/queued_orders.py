"""Orders that wait behind another follow its date, and fall with it."""

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import subscribe
from trunkline.core.errors import NotOffered, Refusal
from trunkline.core.phrases import Message, Phrase
from trunkline.offers.leased_lines.product_keys import OFFER_KEY
from trunkline.offers.leased_lines.products.facts import LeasedLineFacts
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.events import DueDateMoved, OrderClosed
from trunkline.orders.ordering.items import store_plan, with_works
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.quotes.pricing import plan_again
from trunkline.sla.delivery.delivery_clock import reassess_delivered, set_deadline


@subscribe(
    OrderClosed,
    _("Review the dates of dependent orders"),
    name="leased_lines.review_followers_of_closed",
)
def review_followers_of_closed(event: OrderClosed) -> None:
    review_followers(Order.objects.get(pk=event.order_id))


@subscribe(
    DueDateMoved,
    _("Review the dates of dependent orders"),
    name="leased_lines.review_followers_of_moved",
)
def review_followers_of_moved(event: DueDateMoved) -> None:
    review_followers(Order.objects.get(pk=event.order_id))


def review_followers(earlier: Order) -> None:
    if earlier.agreement.offer_key != OFFER_KEY:
        return
    waiting = Order.objects.filter(
        agreement=earlier.agreement,
        status__in=UNDER_WAY,
        facts__has_any_keys=["follows", "twin_order"],
    )
    for order in waiting.select_for_update(no_key=True).order_by("placed_at", "pk"):
        facts = LeasedLineFacts.of(order)
        if earlier.reference in (*facts.follows, facts.twin_order):
            _review(order, earlier)
    paired = Order.objects.filter(
        agreement=earlier.agreement, status=Status.DELIVERED, facts__twin_order=earlier.reference
    )
    for order in paired.select_for_update(no_key=True).order_by("pk"):
        reassess_delivered(order)


def _review(order: Order, earlier: Order) -> None:
    try:
        plan = with_works(order, plan_again(order, order.facts))
        if AcceptedPrice(order).needs_a_yes(plan):
            raise NotOffered(_("It would now cost more."))
    except Refusal as refusal:
        reason = Phrase(
            "It rested on {order}. {why}", order=earlier.reference, why=Message(refusal.message)
        )
        reject(actor=SYSTEM, order=order, reason=reason)
        return
    store_plan(order, AcceptedPrice(order).hold(plan))
    if before := order.due_on:
        set_deadline(order)
        if order.due_on != before:
            what = Phrase("It follows {order}.", order=earlier.reference)
            sentence = Phrase(
                "The due date moves from {before} to {after}. {what}",
                before=before,
                after=order.due_on,
                what=what,
            )
            timeline.record(order, SYSTEM, sentence, tell=order.customer_addresses())
