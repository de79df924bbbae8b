"""Getting the provider's equipment back, and the penalty if it is late (article 8)."""

from datetime import date

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import post_charge
from trunkline.core import formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.offers.fibre.product_keys import LINE, TERMINATION
from trunkline.offers.fibre.rules.equipment_return import EquipmentReturnInput, equipment_return
from trunkline.offers.fibre.schemas.stored import kept
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderAccepted, OrderClosed
from trunkline.orders.ordering.queries import locked_order
from trunkline.orders.plans import Effect
from trunkline.orders.services.operations import billed_item

LONGEST_WAIT = 366


class ReminderDayCame(Event, frozen=True):
    service_id: int


class PenaltyReachedCap(Event, frozen=True):
    service_id: int


def _awaited(line: Service) -> QuerySet[EquipmentReturn]:
    return EquipmentReturn.objects.filter(line=line, returned_on=None)


REMIND = Transition(
    Permission.PROCESS,
    None,
    when=lambda line: line.product_key == LINE and _awaited(line).filter(reminded_on=None).exists(),
)
RETURN = Transition(
    Permission.PROCESS, None, when=lambda line: line.product_key == LINE and _awaited(line).exists()
)


@subscribe(OrderAccepted, _("Ask for equipment back"), name="fibre.ask_for_equipment")
def ask_for_equipment(event: OrderAccepted) -> None:
    order = locked_order(event)
    if order.product_key == TERMINATION and order.is_open:
        _ask(order)


@subscribe(OrderClosed, _("Ask for equipment back"), name="fibre.settle_what_to_ask_for")
def settle_what_to_ask_for(event: OrderClosed) -> None:
    order = locked_order(event)
    if order.product_key == TERMINATION and order.delivered_on:
        _ask(order)
    else:
        EquipmentReturn.objects.filter(order=order).delete()


def _ask(order: Order) -> None:
    assert order.effective_on is not None
    tariff, last_day = order.tariff, order.effective_on - DAY
    allowed = tariff.limit("return_days") * DAY
    # A line in service needs its equipment, so a longer notice moves the day.
    due_on = max(order.placed_on + allowed, last_day)
    ending = order.items.filter(effect=Effect.END, product_key=LINE).values("service")
    for line in Service.objects.filter(pk__in=ending, equipment_return=None):
        if kept(line).is_event:
            continue
        EquipmentReturn.objects.create(line=line, order=order, due_on=due_on)
        sentence = Phrase("The provider's equipment is to be returned by {day}.", day=due_on)
        timeline.record(line, SYSTEM, sentence, tell=line.customer_addresses())
        remind_on = due_on - allowed + tariff.limit("reminder_days") * DAY
        at = start_of(remind_on, line.agreement.zone)
        schedule(ReminderDayCame(service_id=line.pk), at=at, key=f"{line.reference}:reminder")


@subscribe(ReminderDayCame, _("Remind to return equipment"), name="fibre.prompt_for_reminder")
def prompt_for_reminder(event: ReminderDayCame) -> None:
    line = Service.objects.get(pk=event.service_id)
    if awaited := _awaited(line).filter(reminded_on=None).first():
        sentence = Phrase("A reminder: the equipment is due back by {day}.", day=awaited.due_on)
        timeline.record(line, SYSTEM, sentence, tell=line.customer_addresses())
        sentence = Phrase(
            "Send the registered reminder and record it. Without it, no penalty is due."
        )
        timeline.record(line, SYSTEM, sentence, private=True, tell=line.staff_addresses())


@transaction.atomic
def record_reminder(*, actor: User, service: Service, day: date, units: int) -> None:
    REMIND.begin(actor, service)
    awaited = _awaited(service).get()
    awaited.reminded_on, awaited.units = _checked(awaited, day, awaited.due_on), units
    awaited.save()
    timeline.record(service, actor, Phrase("The registered reminder was sent on {day}.", day=day))
    at = start_of(_day_of_cap(awaited), service.agreement.zone)
    schedule(PenaltyReachedCap(service_id=service.pk), at=at, key=f"{service.reference}:equipment")


@transaction.atomic
def record_return(*, actor: User, service: Service, day: date) -> None:
    RETURN.begin(actor, service)
    awaited = _awaited(service).get()
    awaited.returned_on = _checked(awaited, day, date.max)
    awaited.save()
    _charge(actor, awaited, day, Phrase("The equipment came back on {day}.", day=day))


@subscribe(
    PenaltyReachedCap,
    _("Charge for unreturned equipment"),
    name="fibre.charge_unreturned_equipment",
)
def charge_unreturned_equipment(event: PenaltyReachedCap) -> None:
    line = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    if awaited := _awaited(line).first():
        _charge(SYSTEM, awaited, _day_of_cap(awaited), Phrase("The equipment has not come back."))


def penalty_on(awaited: EquipmentReturn, day: date) -> Figure:
    if awaited.reminded_on is None:
        step = Phrase("No registered reminder is on record, so no penalty is due.", clause="Art. 8")
        return Figure(amount=ZERO, steps=[step])
    tariff = awaited.order.tariff
    counted_from = awaited.due_on - tariff.limit("return_days") * DAY
    request = EquipmentReturnInput(
        notified_on=counted_from,
        returned_on=max(day, counted_from),
        units=awaited.units,
        monthly_fee=awaited.line.monthly,
    )
    result = equipment_return(request, tariff)
    return Figure(amount=result.fee, steps=result.steps)


def _day_of_cap(awaited: EquipmentReturn) -> date:
    cap = awaited.order.tariff.value("exits", "equipment_cap", "price")
    days = [awaited.due_on + late * DAY for late in range(1, LONGEST_WAIT)]
    return next((day for day in days if penalty_on(awaited, day).amount >= cap), days[-1])


def _charge(actor: Actor, awaited: EquipmentReturn, day: date, what: Phrase) -> None:
    line, fee = awaited.line, penalty_on(awaited, day)
    post_charge(
        item=billed_item(line),
        source=f"{line.reference}:equipment",
        description=Phrase("Equipment returned late"),
        figure=fee,
        occurred_on=day,
    )
    sentence = Phrase(
        "{what} The penalty is {fee}.", what=what, fee=Money(fee.amount, line.currency)
    )
    timeline.record(line, actor, sentence, tell=line.customer_addresses())


def _checked(awaited: EquipmentReturn, day: date, latest: date) -> date:
    first, last = awaited.order.placed_on, min(latest, awaited.line.agreement.today)
    if not first <= day <= last:
        days = {"first": formatting.day(first), "last": formatting.day(last)}
        raise InvalidInput(_("Choose a day from %(first)s to %(last)s.") % days, field="day")
    return day


class EquipmentDayForm(ActionForm):
    day = forms.DateField(label=_("On"))
    prefilled = ("day",)

    def prepare(self) -> None:
        self.fields["day"].initial = self.subject.agreement.today


class ReminderForm(EquipmentDayForm):
    units = forms.IntegerField(
        label=_("Units to be returned"), min_value=1, max_value=100, initial=1
    )


SERVICE_STEPS = [
    Action(
        "record-reminder",
        _("Record the registered reminder"),
        REMIND,
        record_reminder,
        _("Saved."),
        ReminderForm,
    ),
    Action(
        "record-return",
        _("Record the equipment's return"),
        RETURN,
        record_return,
        _("Saved."),
        EquipmentDayForm,
    ),
]
