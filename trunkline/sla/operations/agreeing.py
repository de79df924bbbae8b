"""For orders whose due date is the one that both sides agree on."""

from datetime import date

from django.db import transaction

from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.orders.models import Order
from trunkline.orders.operations.handling import FURTHEST_DATE
from trunkline.sla import transitions
from trunkline.sla.operations.delivery_clock import set_deadline


@transaction.atomic
def agree_date(*, actor: User, order: Order, day: date) -> None:
    transitions.AGREE_DATE.begin(actor, order)
    today = order.agreement.today
    order.promised_on = require_within(day, Span(today, today + FURTHEST_DATE), "day")
    order.save()
    set_deadline(order)
    sentence = Phrase("Both sides agreed on {day}.", day=day)
    timeline.record(order, actor, sentence, tell=order.customer_addresses())
