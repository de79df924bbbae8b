"""Moving a delivery date. Each move has a reason, an author and a notice to the customer."""

from datetime import date, timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import User
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require, require_within
from trunkline.orders.delivery.fulfilment import bill_from
from trunkline.orders.models import Order
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.sla.delivery import transitions
from trunkline.sla.delivery.delivery_clock import set_deadline
from trunkline.sla.delivery.events import DelayRecorded
from trunkline.sla.delivery.queries import delays_to_end
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DelayCause, DelayEffect, causes_to_choose
from trunkline.sla.models import Delay


@transaction.atomic
def record_delay(
    *,
    actor: User,
    order: Order,
    cause: str,
    reason: str,
    new_due: date | None = None,
    started_on: date | None = None,
    ended_on: date | None = None,
) -> None:
    transitions.RECORD_DELAY.begin(actor, order)
    kind = causes_to_choose(order).get(cause)
    if kind is None:
        raise InvalidInput(_("The offer has no such cause of delay."), field="cause")
    delay = Delay(order=order, cause_key=cause, reason=reason)
    if kind.names_a_date:
        delay.new_due = checked_new_due(order, kind, new_due)
    else:
        delay.started_on = _checked_day(order, started_on, order.placed_on, "started_on")
        if (
            kind.effect is DelayEffect.EXTENSION
            and order.due_on
            and delay.started_on > order.due_on
        ):
            message = _("The order was late already, so this adds no time. Stop the clock instead.")
            raise NotOffered(message, field="started_on")
        if ended_on:
            delay.ended_on = _checked_day(order, ended_on, delay.started_on, "ended_on")
    is_billed_when_due = order.billed_from and order.due_on and order.billed_from >= order.due_on
    add_delay(actor, delay)
    if kind.lifts_billing and is_billed_when_due:
        let_billing_wait(actor, order)


@transaction.atomic
def end_delay(*, actor: User, order: Order, delay: Delay, ended_on: date, reason: str = "") -> None:
    transitions.END_DELAY.begin(actor, order)
    delay.refresh_from_db()
    if delay.started_on is None or delay not in delays_to_end(order):
        raise InvalidInput(_("This delay is not going on."), field="delay")
    close_delay(
        actor, order, delay, _checked_day(order, ended_on, delay.started_on, "ended_on"), reason
    )


def add_delay(actor: Actor, delay: Delay) -> Delay:
    """Also for an offer's own steps, which have checked their actor and locked the order."""
    delay.author, kind = author(actor), delay.cause
    delay.save()
    what = Phrase("{cause} ({source}).", cause=kind.label, source=kind.clause)
    if kind.effect is DelayEffect.FORECAST:
        what = Phrase("{what} Delivery is now expected on {day}.", what=what, day=delay.new_due)
    _move(actor, delay.order, what, delay.reason)
    return delay


def let_billing_wait(actor: Actor, order: Order, reason: str = "") -> None:
    """For a locked order that was to be billed even without delivery, unless that has begun."""
    if order.billed_from and not order.is_billed:
        bill_from(order, None)
        sentence = Phrase("Billing will wait for the delivery after all.")
        timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())


def close_delay(actor: Actor, order: Order, delay: Delay, day: date, reason: str = "") -> None:
    delay.ended_on = day
    delay.save()
    what = Phrase("{cause}: over since {day}.", cause=delay.cause.label, day=day)
    _move(actor, order, what, reason)


def _move(actor: Actor, order: Order, what: Phrase, reason: str) -> None:
    before = order.due_on
    set_deadline(order)
    publish(DelayRecorded(order_id=order.pk))
    if order.is_clock_stopped:
        sentence = Phrase("The delivery clock is stopped. {what}", what=what)
    elif order.due_on == before:
        sentence = Phrase("The due date stays {day}. {what}", day=before, what=what)
    else:
        sentence = Phrase(
            "The due date moves from {before} to {after}. {what}",
            before=before,
            after=order.due_on,
            what=what,
        )
    timeline.record(order, actor, sentence, remark=reason, tell=order.customer_addresses())


def checked_new_due(order: Order, cause: DelayCause, new_due: date | None) -> date:
    new_due, today = require(new_due, "new_due"), order.agreement.today
    assert order.clock_starts_on is not None
    assert order.due_on is not None
    if order.is_clock_stopped:
        raise WrongState(_("The clock is stopped. End that delay before giving a new date."))
    earliest = max(today, order.clock_starts_on)
    if any(delay.new_due and delay.cause.has_own_step for delay in order.delays.all()):
        # The date that the offer's own step set is not brought forward.
        earliest = max(earliest, order.due_on)
    if cause.needs_early_notice:
        limit = DELIVERY_TERMS[order.product_key].notice_until(order.clock_starts_on, order.tariff)
        if today > limit:
            message = _("The customer had to be told of this cause by %(day)s.")
            raise NotOffered(message % {"day": formatting.day(limit)}, field="cause")
        earliest = max(earliest, order.due_on + timedelta(days=1))
    if not earliest <= new_due <= today + FURTHEST_DATE:
        message = _("Choose a day from %(day)s on, and within five years.")
        raise InvalidInput(message % {"day": formatting.day(earliest)}, field="new_due")
    return new_due


def _checked_day(order: Order, day: date | None, earliest: date, field: str) -> date:
    day = require(day, field)
    if not earliest <= day <= order.agreement.today:
        message = _("Choose a day from %(day)s to today.") % {"day": formatting.day(earliest)}
        raise InvalidInput(message, field=field)
    return day


@transaction.atomic
def agree_date(*, actor: User, order: Order, day: date) -> None:
    transitions.AGREE_DATE.begin(actor, order)
    today = order.agreement.today
    order.promised_on = require_within(day, Span(today, today + FURTHEST_DATE), "day")
    order.save()
    set_deadline(order)
    sentence = Phrase("Both sides agreed on {day}.", day=day)
    timeline.record(order, actor, sentence, tell=order.customer_addresses())
