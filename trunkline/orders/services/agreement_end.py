"""Ending whatever still runs under an agreement whose services end with it."""

from datetime import date

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.billing.events import LastDayChanged
from trunkline.core.calendars import start_of
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.delivery.fulfilment import close, start_billing_if_due
from trunkline.orders.delivery.subscribers import take_effect
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering import transitions
from trunkline.orders.ordering.cancellation import reject
from trunkline.orders.ordering.events import (
    EffectiveDayCame,
    OrderClosed,
    OrderEvent,
    ReadinessChanged,
)
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.services.operations import end_service

_LABEL = _("Check whether the agreement ends")
_ENDED = Phrase("The contract has ended.")


class LastDayPassed(Event, frozen=True):
    agreement_id: int


class ServicesEndedWithAgreement(Event, frozen=True):
    agreement_id: int


def watch_last_day(agreement: Agreement) -> None:
    if agreement.ends_on and agreement.ends_on < date.max and agreement.services_end_with_it:
        at = start_of(agreement.ends_on + DAY, agreement.zone)
        schedule(
            LastDayPassed(agreement_id=agreement.pk), at=at, key=f"contract-end:{agreement.pk}"
        )


@subscribe(LastDayChanged, _LABEL, name="orders.watch_new_last_day")
def watch_new_last_day(event: LastDayChanged) -> None:
    watch_last_day(Agreement.objects.get(pk=event.agreement_id))


@subscribe(OrderClosed, _LABEL, name="orders.end_what_came_late")
def end_what_came_late(event: OrderClosed) -> None:
    end_what_outlasted_it(event)


@subscribe(ReadinessChanged, _LABEL, name="orders.end_what_was_contested")
def end_what_was_contested(event: ReadinessChanged) -> None:
    end_what_outlasted_it(event)


def end_what_outlasted_it(event: OrderEvent) -> None:
    """A delivery that awaited acceptance on the last day is accepted or contested after it."""
    agreement = Agreement.objects.get(
        pk__in=Order.objects.filter(pk=event.order_id).values("agreement")
    )
    if agreement.ends_on and agreement.ends_on < agreement.today:
        watch_last_day(agreement)


@subscribe(LastDayPassed, _LABEL, name="orders.end_with_agreement")
def end_with_agreement(event: LastDayPassed) -> None:
    agreement = Agreement.objects.select_for_update(no_key=True).get(pk=event.agreement_id)
    last_day = agreement.ends_on
    if last_day is None or agreement.today <= last_day or not agreement.services_end_with_it:
        watch_last_day(agreement)
        return
    running = Service.objects.filter(agreement=agreement, ended_on=None)
    concerned = Q(agreement=agreement) | Q(items__service__in=running)
    for order in Order.objects.filter(concerned, status__in=UNDER_WAY).distinct().order_by("pk"):
        # A notice or a takeover for the same day keeps its own terms.
        if order.effective_on and order.effective_on <= last_day + DAY:
            take_effect(EffectiveDayCame(order_id=order.pk))
        lock(order)
        if transitions.REJECT.is_open(order):
            reject(actor=SYSTEM, order=order, reason=_ENDED)
        elif order.is_under_way:
            _drop_billed(order)
    for service in running.select_for_update(no_key=True).order_by("pk"):
        end_service(
            actor=SYSTEM,
            service=service,
            last_day=max(last_day, service.started_on),
            order_reference="",
        )
    publish(ServicesEndedWithAgreement(agreement_id=agreement.pk))


def _drop_billed(order: Order) -> None:
    """Its billing began before delivery, so it cannot be rejected. It ends without a fee."""
    start_billing_if_due(order)
    order.status, order.cancellation_fee = Status.CANCELLED, ZERO
    close(order)
    sentence = Phrase("Order cancelled.")
    timeline.record(order, SYSTEM, sentence, remark=_ENDED, tell=order.both_sides())
