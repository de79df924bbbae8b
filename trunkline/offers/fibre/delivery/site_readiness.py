"""The customer's side of a delivery: a site that is ready, or a delay (articles 5.2.1, 5.4.8)."""

from datetime import date

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ReasonForm
from trunkline.activity.events import schedule, subscribe
from trunkline.activity.transitions import Transition
from trunkline.core import clock, formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.delivery.terms import CUSTOMER, site_ready_by
from trunkline.offers.fibre.models import Obstacle
from trunkline.offers.fibre.product_keys import NEW_LINES, TRUNK
from trunkline.orders.delivery.fulfilment import bill_from
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.events import DueDateMoved, OrderAccepted, OrderEvent
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import UNDER_WAY
from trunkline.orders.ordering.queries import locked_order
from trunkline.sla.delivery.operations import add_delay, let_billing_wait
from trunkline.sla.delivery.terms import DELIVERY_TERMS, DelayTotals
from trunkline.sla.models import Delay


class SiteDayCame(OrderEvent, frozen=True):
    pass


def _awaits_site(order: Order) -> bool:
    return (
        order.product_key in NEW_LINES and bool(order.due_on) and not order.facts["site_ready_on"]
    )


def _can_slip(order: Order) -> bool:
    is_running = order.due_on is not None and not order.is_clock_stopped
    return order.product_key in (TRUNK, *NEW_LINES) and is_running


def _can_be_postponed(order: Order) -> bool:
    """Once, and before its day. After that, staff record what is agreed."""
    is_ahead = order.due_on is not None and order.agreement.today <= order.due_on
    return _can_slip(order) and is_ahead and not order.delays.filter(cause_key=CUSTOMER).exists()


_ACCEPTED = (Status.ACCEPTED,)
SITE_READY = Transition(Permission.ORDER, _ACCEPTED, when=_awaits_site)
POSTPONE = Transition(Permission.ORDER, _ACCEPTED, when=_can_be_postponed)
RECORD_DELAY = Transition(Permission.DELIVER, (Status.ACCEPTED, Status.QUERIED), when=_can_slip)
LIFT_BILLING = Transition(
    Permission.DELIVER,
    UNDER_WAY,
    when=lambda order: bool(order.billed_from) and not order.is_billed,
)


@transaction.atomic
def confirm_site(*, actor: User, order: Order) -> None:
    SITE_READY.begin(actor, order)
    order.facts["site_ready_on"] = order.agreement.today.isoformat()
    order.save()
    timeline.record(order, actor, Phrase("The site is ready."), tell=order.staff_addresses())


@transaction.atomic
def postpone(*, actor: User, order: Order, new_due: date, reason: str) -> None:
    POSTPONE.begin(actor, order)
    _slip(actor, order, new_due, reason, order.agreement.today)


@transaction.atomic
def record_customer_delay(
    *, actor: User, order: Order, new_due: date, reason: str, notified_on: date | None = None
) -> None:
    RECORD_DELAY.begin(actor, order)
    if notified_on and not order.placed_on <= notified_on <= order.agreement.today:
        message = _("Choose a day from %(day)s to today.")
        raise InvalidInput(message % {"day": formatting.day(order.placed_on)}, field="notified_on")
    _slip(actor, order, new_due, reason, notified_on)


@transaction.atomic
def lift_billing(*, actor: User, order: Order, reason: str) -> None:
    LIFT_BILLING.begin(actor, order)
    let_billing_wait(actor, order, reason)


def _notice_until(order: Order) -> date:
    assert order.due_on is not None
    return order.due_on - order.tariff.limit("delay_notice_days") * DAY


def _slip(actor: User, order: Order, new_due: date, reason: str, notified_on: date | None) -> None:
    confirmed = order.due_on
    assert confirmed is not None
    earliest = max(confirmed + DAY, order.agreement.today)
    is_in_time = notified_on is not None and notified_on <= _notice_until(order)
    longest = order.tariff.limit("postponement_days") * DAY if is_in_time else FURTHEST_DATE
    if not earliest <= new_due <= confirmed + longest:
        days = {"first": formatting.day(earliest), "last": formatting.day(confirmed + longest)}
        raise InvalidInput(_("Choose a day from %(first)s to %(last)s.") % days, field="new_due")
    add_delay(actor, Delay(order=order, cause_key=CUSTOMER, reason=reason, new_due=new_due))
    bill_from(order, min(new_due if is_in_time else confirmed, order.billed_from or date.max))
    sentence = Phrase(
        "Billing and the commitment start on {day} at the latest.", day=order.billed_from
    )
    timeline.record(order, actor, sentence, tell=order.both_sides())


@subscribe(OrderAccepted, _("Remind to get the site ready"), name="fibre.watch_site")
def watch_site(event: OrderAccepted) -> None:
    order = Order.objects.get(pk=event.order_id)
    if order.product_key in NEW_LINES:
        dates = DELIVERY_TERMS[order.product_key].schedule(order, DelayTotals(), order.tariff)
        _remind_on(order, site_ready_by(dates.due_on, order.tariff))


@subscribe(DueDateMoved, _("Remind to get the site ready"), name="fibre.watch_site_anew")
def watch_site_anew(event: DueDateMoved) -> None:
    order = Order.objects.get(pk=event.order_id)
    if order.is_under_way and order.due_on and _awaits_site(order):
        day = site_ready_by(order.due_on, order.tariff)
        if day > order.agreement.today:
            _remind_on(order, day)


@subscribe(SiteDayCame, _("Remind to get the site ready"), name="fibre.remind_of_site")
def remind_of_site(event: SiteDayCame) -> None:
    order = locked_order(event)
    if not (order.is_under_way and order.due_on and _awaits_site(order)):
        return
    if Obstacle.standing_on(order):
        return
    day = site_ready_by(order.due_on, order.tariff)
    if day > order.agreement.today:
        _remind_on(order, day)
        return
    sentence = Phrase("The site must be ready by {day}. Confirm on the order that it is.", day=day)
    timeline.record(order, SYSTEM, sentence, tell=order.both_sides())


def _remind_on(order: Order, day: date) -> None:
    at = max(start_of(day, order.agreement.zone), clock.now())
    schedule(SiteDayCame(order_id=order.pk), at=at, key=f"{order.reference}:site")


class PostponeForm(ReasonForm):
    new_due = forms.DateField(label=_("New date"))
    field_order = ["new_due"]

    def prepare(self) -> None:
        order = self.subject
        text = _(
            "With notice by %(notice)s, billing starts on the new date at the latest."
            " With later notice it starts on %(due)s, delivered or not."
        )
        days = {"notice": formatting.day(_notice_until(order)), "due": formatting.day(order.due_on)}
        self.fields["new_due"].help_text = text % days


class CustomerDelayForm(PostponeForm):
    notified_on = forms.DateField(
        label=_("The customer gave notice on"),
        help_text=_("Leave empty if they gave none."),
        required=False,
    )


_TOLD = _("The customer has been told.")
ORDER_STEPS = [
    Action(
        "site-ready",
        _("The site is ready"),
        SITE_READY,
        confirm_site,
        _("The provider has been told."),
        intro=_("There is room and power for the equipment, and a path for the indoor cable."),
    ),
    Action(
        "postpone",
        _("Postpone"),
        POSTPONE,
        postpone,
        _("The provider has been told."),
        PostponeForm,
    ),
    Action(
        "record-customer-delay",
        _("Record a delay of the customer's"),
        RECORD_DELAY,
        record_customer_delay,
        _TOLD,
        CustomerDelayForm,
        place="menu",
    ),
    Action(
        "lift-billing",
        _("Let billing wait for delivery"),
        LIFT_BILLING,
        lift_billing,
        _TOLD,
        ReasonForm,
        place="menu",
    ),
]
