"""Getting the provider's equipment back, and the penalty if it is late (article 8)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django import forms
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.events import Event, schedule, subscribe, unschedule
from trunkline.activity.models import Job
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import post_charge, take_back_charges
from trunkline.billing.differences.derivations import Derivation
from trunkline.billing.models import Charge
from trunkline.catalog.tariff import Tariff
from trunkline.core import clock, formatting
from trunkline.core.calendars import start_of
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.equipment.queries import due_back_on, monthly_price, terms_of_return
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.offers.fibre.product_keys import LINE, TERMINATION
from trunkline.offers.fibre.rules.equipment_return import EquipmentReturnInput, equipment_return
from trunkline.offers.fibre.schemas.stored import kept
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.events import OrderAccepted, OrderClosed, OrderCorrected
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


def _without_reminder(line: Service) -> QuerySet[EquipmentReturn]:
    """One that was sent in time may be recorded after a late return."""
    is_missed = Q(returned_on=None) | Q(returned_on__gt=F("due_on"))
    return EquipmentReturn.objects.filter(is_missed, line=line, reminded_on=None)


REMIND = Transition(
    Permission.DELIVER,
    None,
    when=lambda line: line.product_key == LINE and _without_reminder(line).exists(),
)
RETURN = Transition(
    Permission.DELIVER, None, when=lambda line: line.product_key == LINE and _awaited(line).exists()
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
    elif not order.is_open:
        for awaited in EquipmentReturn.objects.filter(order=order):
            line = awaited.line
            unschedule(_reminder_key(line), _cap_key(line))
            charged = Charge.objects.filter(item_reference=line, source=f"{line}:equipment")
            take_back_charges(charged, Phrase("The notice is withdrawn, and the service runs on."))
            awaited.delete()


@subscribe(OrderCorrected, _("Ask for equipment back"), name="fibre.follow_corrected_notice")
def follow_corrected_notice(event: OrderCorrected) -> None:
    order = locked_order(event)
    for awaited in EquipmentReturn.objects.filter(order=order):
        assert order.effective_on is not None
        line, due_on = (
            awaited.line,
            due_back_on(order.placed_on, order.effective_on - DAY, order.tariff),
        )
        if due_on != awaited.due_on:
            awaited.due_on = due_on
            awaited.save()
            sentence = terms_of_return(due_on, line.currency, order.tariff)
            timeline.record(line, SYSTEM, sentence, tell=line.customer_addresses())
        if awaited.returned_on:
            _post(awaited, awaited.returned_on)
        elif awaited.reminded_on:
            _post(awaited, awaited.due_on)
            schedule(PenaltyReachedCap(service_id=line.pk), at=clock.now(), key=_cap_key(line))


def _ask(order: Order) -> None:
    assert order.effective_on is not None
    tariff, last_day = order.tariff, order.effective_on - DAY
    allowed = tariff.limit("return_days") * DAY
    due_on = due_back_on(order.placed_on, last_day, tariff)
    ending = order.items.filter(effect=Effect.END, product_key=LINE).values("service")
    for line in Service.objects.filter(pk__in=ending, equipment_return=None):
        if kept(line).is_event:
            continue
        EquipmentReturn.objects.create(line=line, order=order, due_on=due_on)
        sentence = terms_of_return(due_on, line.currency, tariff)
        timeline.record(line, SYSTEM, sentence, tell=line.customer_addresses())
        remind_on = due_on - allowed + tariff.limit("reminder_days") * DAY
        at = start_of(remind_on, line.agreement.zone)
        schedule(ReminderDayCame(service_id=line.pk), at=at, key=_reminder_key(line))


def _reminder_key(line: Service) -> str:
    return f"{line.reference}:reminder"


def _cap_key(line: Service) -> str:
    return f"{line.reference}:equipment"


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
    awaited = _without_reminder(service).get()
    awaited.reminded_on, awaited.units = _checked(awaited, day, awaited.due_on), units
    awaited.save()
    timeline.record(service, actor, Phrase("The registered reminder was sent on {day}.", day=day))
    if awaited.returned_on:
        _charge_return(actor, awaited, awaited.returned_on)
        return
    at = start_of(_day_of_cap(awaited), service.agreement.zone)
    schedule(PenaltyReachedCap(service_id=service.pk), at=at, key=_cap_key(service))


@transaction.atomic
def record_return(*, actor: User, service: Service, day: date) -> None:
    RETURN.begin(actor, service)
    awaited = _awaited(service).get()
    awaited.returned_on = _checked(awaited, day, date.max)
    awaited.save()
    unschedule(_reminder_key(service), _cap_key(service))
    _charge_return(actor, awaited, day)


def _charge_return(actor: Actor, awaited: EquipmentReturn, day: date) -> None:
    _charge(actor, awaited, day, Phrase("The equipment came back on {day}.", day=day))


@subscribe(
    PenaltyReachedCap,
    _("Charge for unreturned equipment"),
    name="fibre.charge_unreturned_equipment",
)
def charge_unreturned_equipment(event: PenaltyReachedCap) -> None:
    line = Service.objects.select_for_update(no_key=True).get(pk=event.service_id)
    if not (awaited := _awaited(line).exclude(reminded_on=None).first()):
        return
    day = _day_of_cap(awaited)
    if day > line.agreement.today:
        # The monthly fee has fallen since the reminder.
        schedule(event, at=start_of(day, line.agreement.zone), key=_cap_key(line))
    else:
        _charge(SYSTEM, awaited, day, Phrase("The equipment has not come back."))


def _lines_charged() -> Iterable[int]:
    reminded = EquipmentReturn.objects.exclude(reminded_on=None).select_related("line")
    keys = {_cap_key(each.line): each.line_id for each in reminded}
    waiting = set(Job.objects.filter(key__endswith=":equipment").values_list("key", flat=True))
    return [line_id for key, line_id in keys.items() if key not in waiting]


def _charge_again(line_id: int) -> None:
    line = Service.objects.select_for_update(no_key=True).get(pk=line_id)
    for awaited in EquipmentReturn.objects.filter(line=line):
        day = awaited.returned_on or _day_of_cap(awaited)
        if day <= line.agreement.today:
            _post(awaited, day)


PENALTIES = Derivation(_lines_charged, _charge_again)


def penalty_on(awaited: EquipmentReturn, day: date) -> Figure:
    return _penalty(awaited, day, monthly_price(awaited), awaited.order.tariff)


def _penalty(awaited: EquipmentReturn, day: date, monthly: Decimal, tariff: Tariff) -> Figure:
    if awaited.reminded_on is None:
        step = Phrase("No registered reminder is on record, so no penalty is due.", clause="Art. 8")
        return Figure(amount=ZERO, steps=[step])
    counted_from = awaited.due_on - tariff.limit("return_days") * DAY
    request = EquipmentReturnInput(
        notified_on=counted_from,
        returned_on=max(day, counted_from),
        units=awaited.units,
        monthly_fee=monthly,
    )
    result = equipment_return(request, tariff)
    return Figure(amount=result.fee, steps=result.steps)


def _day_of_cap(awaited: EquipmentReturn) -> date:
    monthly, tariff = monthly_price(awaited), awaited.order.tariff
    cap = tariff.value("exits", "equipment_cap", "price")
    days = [awaited.due_on + late * DAY for late in range(1, LONGEST_WAIT)]
    capped = (day for day in days if _penalty(awaited, day, monthly, tariff).amount >= cap)
    return next(capped, days[-1])


def _post(awaited: EquipmentReturn, day: date) -> Figure:
    line, fee = awaited.line, penalty_on(awaited, day)
    post_charge(
        item=billed_item(line),
        source=f"{line.reference}:equipment",
        description=Phrase("Equipment returned late"),
        figure=fee,
        occurred_on=day,
    )
    return fee


def _charge(actor: Actor, awaited: EquipmentReturn, day: date, what: Phrase) -> None:
    line, fee = awaited.line, _post(awaited, day)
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
