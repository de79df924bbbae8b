"""Holding a price for a time, and staff's own part in a price."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import schedule
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import total_of
from trunkline.core.periods import DAY, add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.orders.models import Order
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.events import QuoteRanOut
from trunkline.orders.ordering.items import store_plan
from trunkline.orders.ordering.printouts import issue_order_form
from trunkline.orders.plans import Json, Plan
from trunkline.orders.quotes.pricing import plan_again


@transaction.atomic
def price_quote(*, actor: User, order: Order, facts: Json, valid_until: date) -> None:
    """For an offer's own step that completes a quote which awaits a price."""
    transitions.PRICE_QUOTE.begin(actor, order)
    today = order.agreement.today
    if not today <= valid_until <= add_months(today, 12):
        raise InvalidInput(_("Choose a day from today on, and within a year."), field="valid_until")
    hold_quote(actor, order, plan_again(order, order.facts | facts), valid_until)


def hold_quote(actor: User, order: Order, plan: Plan, valid_until: date) -> None:
    """Part of an operation that has already checked the actor."""
    order.valid_until = valid_until
    store_plan(order, plan)
    end = start_of(valid_until + DAY, order.agreement.zone)
    schedule(QuoteRanOut(order_id=order.pk), at=end, key=f"{order.reference}:expiry")
    if plan.awaits_price:
        sentence = Phrase("A price is asked for: {label}.", label=plan.label)
        timeline.record(order, actor, sentence, tell=order.staff_addresses())
        return
    sentence = Phrase(
        "Quoted at {one_off} once and {monthly} a month, valid until {day}.",
        one_off=Money(total_of(plan.lines, "one_off"), order.currency),
        monthly=Money(total_of(plan.lines, "monthly"), order.currency),
        day=valid_until,
    )
    timeline.record(
        order,
        actor,
        sentence,
        tell=[] if actor.customer_id else order.customer_addresses(),
        enclose=[issue_order_form(order)] if order.product.prints_quotes else [],
    )
