"""Visits to the end user's site, and what wasted ones lead to (articles 5.4.2 and 5.4.4)."""

from datetime import date, datetime

from django import forms
from django.db import transaction
from django.db.models import QuerySet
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
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.delivery.queries import has_last_chance, wasted_visits
from trunkline.offers.fibre.delivery.terms import WASTED_VISIT
from trunkline.offers.fibre.models import Appointment
from trunkline.offers.fibre.product_keys import MODIFICATION, NEW_LINES
from trunkline.offers.fibre.products.base import table_price
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.cancellation import lapse
from trunkline.orders.ordering.events import OrderClosed, OrderEvent
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.services.operations import billed_order
from trunkline.sla.delivery.operations import add_delay, close_delay
from trunkline.sla.models import Delay
from trunkline.web.forms import LocalDateTimeField, LongTextField

_Visit = Appointment.Status
_IN_PROGRESS = (Status.ACCEPTED, Status.QUERIED)


class LastChanceEnded(OrderEvent, frozen=True):
    question: str


def _booked(order: Order) -> QuerySet[Appointment]:
    return order.appointments.filter(status=_Visit.BOOKED)


def _has_site(order: Order) -> bool:
    return order.product_key in (*NEW_LINES, MODIFICATION) and order.due_on is not None


BOOK = Transition(Permission.PROCESS, _IN_PROGRESS, when=_has_site)
RECORD_VISIT = Transition(
    Permission.PROCESS,
    _IN_PROGRESS,
    when=lambda order: (
        _has_site(order) and _booked(order).filter(starts_at__lte=clock.now()).exists()
    ),
)


@transaction.atomic
def book_appointment(*, actor: User, order: Order, starts_at: datetime, note: str = "") -> None:
    BOOK.begin(actor, order)
    starts_at = order.agreement.offer.region.local(starts_at)
    if not clock.now() <= starts_at <= clock.now() + FURTHEST_DATE:
        raise InvalidInput(
            _("Choose a time from now on, and within five years."), field="starts_at"
        )
    _booked(order).update(status=_Visit.REPLACED)
    order.appointments.create(starts_at=starts_at)
    sentence = Phrase("A technician comes on {time}. Someone must let them in.", time=starts_at)
    timeline.record(order, actor, sentence, remark=note, tell=order.customer_addresses())


@transaction.atomic
def record_visit(*, actor: User, order: Order, outcome: str, note: str) -> None:
    RECORD_VISIT.begin(actor, order)
    visit = _booked(order).get()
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
    question = str(
        Phrase(
            "{count} visits were wasted. Without an answer or access by {day}, the order lapses.",
            count=count,
            day=last_day,
        )
    )
    if order.status == Status.QUERIED:
        handling.end_wait(actor=actor, order=order)
    handling.query(actor=actor, order=order, question=question)
    schedule(
        LastChanceEnded(order_id=order.pk, question=question),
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


@subscribe(OrderClosed, _("Call off appointments"), name="fibre.call_off_appointments")
def call_off_appointments(event: OrderClosed) -> None:
    ahead = Appointment.objects.filter(
        order=event.order_id, status=_Visit.BOOKED, starts_at__gt=clock.now()
    )
    ahead.update(status=_Visit.CALLED_OFF)


class AppointmentForm(ActionForm):
    starts_at = LocalDateTimeField(
        label=_("When"), help_text=_("This replaces any appointment that is booked.")
    )
    note = LongTextField(label=_("Note for the customer"), required=False)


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
        "book-appointment",
        _("Book an appointment"),
        BOOK,
        book_appointment,
        _("The customer has been told."),
        AppointmentForm,
        place="menu",
    ),
    Action(
        "record-visit", _("Record the visit"), RECORD_VISIT, record_visit, _("Saved."), VisitForm
    ),
]
