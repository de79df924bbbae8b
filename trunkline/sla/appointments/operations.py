"""Booking, confirming and moving an appointment. None of these moves a due date."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish, subscribe
from trunkline.activity.transitions import Transition
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.events import OrderClosed, OrderEvent
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import OPEN
from trunkline.sla.appointments.models import Appointment

_Visit = Appointment.Status
IN_PROGRESS = (Status.ACCEPTED, Status.QUERIED)


class AppointmentBooked(OrderEvent, frozen=True):
    pass


def booked(order: Order) -> QuerySet[Appointment]:
    return order.appointments.filter(status=_Visit.BOOKED)


def _ahead(order: Order) -> QuerySet[Appointment]:
    return booked(order).filter(starts_at__gt=clock.now())


def _tomorrow(order: Order) -> datetime:
    return start_of(clock.today(order.agreement.zone) + DAY, order.agreement.zone)


BOOK = Transition(
    Permission.DELIVER, IN_PROGRESS, when=lambda order: order.product.has_appointments(order)
)
CONFIRM = Transition(
    Permission.ORDER,
    IN_PROGRESS,
    when=lambda order: _ahead(order).filter(confirmed_at=None).exists(),
)
MOVE = Transition(
    Permission.ORDER,
    IN_PROGRESS,
    when=lambda order: booked(order).filter(starts_at__gte=_tomorrow(order)).exists(),
    unless=_("An appointment can be moved until the day before it."),
)


@transaction.atomic
def book_appointment(*, actor: User, order: Order, starts_at: datetime, note: str = "") -> None:
    BOOK.begin(actor, order)
    starts_at = order.agreement.offer.region.local(starts_at)
    if not clock.now() <= starts_at <= clock.now() + FURTHEST_DATE:
        raise InvalidInput(
            _("Choose a time from now on, and within five years."), field="starts_at"
        )
    _book(order, starts_at, None)
    sentence = Phrase("A technician comes on {time}. Someone must let them in.", time=starts_at)
    timeline.record(order, actor, sentence, remark=note, tell=order.customer_addresses())


@transaction.atomic
def confirm_appointment(*, actor: User, order: Order) -> None:
    CONFIRM.begin(actor, order)
    booked(order).update(confirmed_at=clock.now())
    sentence = Phrase("The appointment of {time} is confirmed.", time=booked(order).get().starts_at)
    timeline.record(order, actor, sentence, tell=order.staff_addresses())


@transaction.atomic
def move_appointment(*, actor: User, order: Order, starts_at: datetime, note: str = "") -> None:
    MOVE.begin(actor, order)
    before, after = booked(order).get().starts_at, order.agreement.offer.region.local(starts_at)
    if not _tomorrow(order) <= after <= clock.now() + FURTHEST_DATE:
        raise InvalidInput(
            _("Choose a time from tomorrow on, and within five years."), field="starts_at"
        )
    _book(order, after, clock.now())
    sentence = Phrase(
        "The customer has moved the appointment from {before} to {after}.",
        before=before,
        after=after,
    )
    timeline.record(order, actor, sentence, remark=note, tell=order.both_sides())


def _book(order: Order, starts_at: datetime, confirmed_at: datetime | None) -> None:
    booked(order).update(status=_Visit.REPLACED)
    order.appointments.create(starts_at=starts_at, confirmed_at=confirmed_at)
    publish(AppointmentBooked(order_id=order.pk))


@subscribe(OrderClosed, _("Call off appointments"), name="fibre.call_off_appointments")
def call_off_appointments(event: OrderClosed) -> None:
    ahead = Appointment.objects.filter(
        order=event.order_id, status=_Visit.BOOKED, starts_at__gt=clock.now()
    )
    ahead.exclude(order__status__in=OPEN).update(status=_Visit.CALLED_OFF)
