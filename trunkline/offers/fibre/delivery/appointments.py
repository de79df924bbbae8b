"""How a visit to the site went, and what wasted ones lead to (articles 5.4.2 and 5.4.4)."""

from datetime import date

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.events import schedule, subscribe, unschedule
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import post_charge
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.delivery.queries import has_last_chance, has_site, wasted_visits
from trunkline.offers.fibre.delivery.terms import WASTED_VISIT
from trunkline.offers.fibre.products.base import table_price
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.cancellation import lapse
from trunkline.orders.ordering.events import OrderEvent
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.services.operations import billed_order
from trunkline.sla.appointments.operations import IN_PROGRESS, booked
from trunkline.sla.delivery.operations import add_delay, close_delay
from trunkline.sla.models import Appointment, Delay
from trunkline.web.forms import LongTextField

_Visit = Appointment.Status


class LastChanceEnded(OrderEvent, frozen=True):
    question: str


RECORD_VISIT = Transition(
    Permission.DELIVER,
    IN_PROGRESS,
    when=lambda order: (
        has_site(order) and booked(order).filter(starts_at__lte=clock.now()).exists()
    ),
)


@transaction.atomic
def record_visit(*, actor: User, order: Order, outcome: str, note: str) -> None:
    RECORD_VISIT.begin(actor, order)
    visit = booked(order).get()
    visit.status = outcome
    visit.save()
    day = order.agreement.offer.region.date_of(visit.starts_at)
    no_access = order.delays.filter(cause_key=WASTED_VISIT, ended_on=None).first()
    if outcome == _Visit.WASTED:
        _charge(actor, order, visit, day)
        if no_access is None:
            add_delay(
                actor, Delay(order=order, cause_key=WASTED_VISIT, reason=note, started_on=day)
            )
        _warn_if_too_many(actor, order)
        return
    timeline.record(order, actor, Phrase("The visit of {day} took place.", day=day), remark=note)
    if no_access:
        if has_last_chance(order):
            handling.end_wait(actor=actor, order=order)
        unschedule(_last_chance_key(order))
        close_delay(actor, order, no_access, day)


def _charge(actor: User, order: Order, visit: Appointment, day: date) -> None:
    fee = table_price("operations", "wasted_visit", order.tariff)
    post_charge(
        item=billed_order(order),
        source=f"{order.reference}:visit:{visit.pk}",
        description=Phrase("Wasted visit"),
        figure=fee,
        occurred_on=day,
    )
    sentence = Phrase(
        "The visit of {day} was wasted. It costs {fee}.",
        day=day,
        fee=Money(fee.amount, order.currency),
    )
    timeline.record(order, actor, sentence, tell=order.customer_addresses())


def _warn_if_too_many(actor: User, order: Order) -> None:
    count = wasted_visits(order)
    if count < order.tariff.limit("wasted_visits"):
        return
    last_day = order.agreement.today + order.tariff.limit("last_chance_days") * DAY
    warning = Phrase(
        "{count} {count:visit was|visits were} wasted. Without an answer or access by {day}, the"
        " order lapses.",
        count=count,
        day=last_day,
    )
    if order.status == Status.QUERIED:
        handling.end_wait(actor=actor, order=order)
    handling.query(actor=actor, order=order, question=warning)
    schedule(
        LastChanceEnded(order_id=order.pk, question=order.question),
        at=start_of(last_day + DAY, order.agreement.zone),
        key=_last_chance_key(order),
    )


def _last_chance_key(order: Order) -> str:
    return f"{order.reference}:last-chance"


@subscribe(
    LastChanceEnded, _("Cancel an order for want of access"), name="fibre.cancel_inaccessible_order"
)
def cancel_inaccessible_order(event: LastChanceEnded) -> None:
    order = locked_order(event)
    if order.status == Status.QUERIED and order.question == event.question:
        cause = Phrase("Order cancelled, for want of an answer or of access (article 5.4.4).")
        lapse(order=order, day=order.agreement.today, cause=cause)


class VisitForm(ActionForm):
    outcome = forms.ChoiceField(
        label=_("Outcome"),
        choices=[
            (_Visit.KEPT.value, _("The technician got in")),
            (_Visit.WASTED.value, _("Wasted: it is charged, and the clock stops")),
        ],
        widget=forms.RadioSelect,
    )
    note = LongTextField(label=_("What happened"), help_text=_("The customer can read this."))


ORDER_STEPS = [
    Action(
        "record-visit", _("Record the visit"), RECORD_VISIT, record_visit, _("Saved."), VisitForm
    ),
]
