"""Correcting a service's last day, or that it ended at all."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.infrastructure.locking import lock
from trunkline.orders.corrections.checks import require_possible
from trunkline.orders.corrections.orders import make_void, open_again
from trunkline.orders.corrections.reworking import revive, reworking
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering.events import OrderCorrected
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.items import plan_on, store_plan, stored_plan
from trunkline.orders.ordering.models import OPEN, STANDING
from trunkline.orders.ordering.printouts import issue_order_form
from trunkline.orders.plans import Effect, Json
from trunkline.orders.services.events import ServiceChanged, ServicesCorrected
from trunkline.orders.services.operations import follow_versions
from trunkline.orders.services.variations import vary


def ending_order(service: Service) -> Order | None:
    """The one that has ended it, or is to."""
    ending = Order.objects.filter(
        status__in=STANDING, items__service=service, items__effect=Effect.END
    )
    return ending.order_by("effective_on").first()


def _was_in_service(service: Service) -> bool:
    """One whose order was cancelled after billing began comes back with that order."""
    if service.is_void:
        return False
    begun = service.order_items.filter(effect=Effect.START)
    return not begun.exclude(order__status=Status.DELIVERED).exists()


def _has_last_day(service: Service) -> bool:
    order = ending_order(service)
    return order is not None and "last_day" in order.answers


CORRECT_LAST_DAY = Transition(
    Permission.DELIVER,
    None,
    when=_has_last_day,
    unless=gettext_lazy("No notice ends this service. Correct the order or contract that does."),
)
REINSTATE = Transition(Permission.DELIVER, (Service.Status.ENDED,), when=_was_in_service)


@transaction.atomic
def correct_last_day(*, actor: User, service: Service, last_day: date, reason: str) -> None:
    """Of all that its notice ends. The exit fee is that of the right day, also if it is higher."""
    order = _locked_ending(CORRECT_LAST_DAY, actor, service)
    assert order is not None
    assert order.effective_on is not None
    before, today = order.effective_on - DAY, order.agreement.today
    if last_day == before:
        raise InvalidInput(_("This changes nothing."), field="last_day")
    touched = Service.objects.filter(order_items__order=order)
    changes = Order.objects.filter(status=Status.DELIVERED, items__service__in=touched)
    days = [
        *(e.watched_from for e in touched),
        *changes.exclude(pk=order.pk).values_list("delivered_on", flat=True),
    ]
    require_within(last_day, Span(max(filter(None, days)), today + FURTHEST_DATE), "last_day")
    _give_notice_anew(actor, order, {"last_day": last_day.isoformat()}, last_day + DAY)
    sentence = Phrase(
        "The last day is corrected from {before} to {after}.", before=before, after=last_day
    )
    _tell(actor, service, order, sentence, reason)


def _locked_ending(transition: Transition, actor: User, service: Service) -> Order | None:
    lock(service.agreement)
    if order := ending_order(service):
        lock(order)
    transition.begin(actor, service)
    return order


def _give_notice_anew(actor: User, order: Order, answers: Json, day: date) -> None:
    """With other answers, which are priced as if they had been given at first."""

    def plan_anew() -> None:
        order.answers |= answers
        store_plan(order, plan_on(order, day))

    if order.open_proposal:
        message = _("%(order)s awaits the customer's answer to a new price.")
        raise NotOffered(message % {"order": order})
    if order.status != Status.DELIVERED:
        plan_anew()
    else:
        is_past = day <= order.agreement.today
        with reworking(actor, order, day if is_past else None):
            order.status, order.delivered_on = Status.ACCEPTED, None
            plan_anew()
            order.as_accepted = stored_plan(order)
            if is_past:
                order.status, order.delivered_on = Status.DELIVERED, day
    if order.status in OPEN:
        open_again(order, reserve=False)
    publish(OrderCorrected(order_id=order.pk))


def _tell(actor: User, service: Service, order: Order, sentence: Phrase, reason: str) -> None:
    revised = [issue_order_form(order, actor)]
    timeline.record(order, actor, sentence, remark=reason, tell=order.both_sides(), enclose=revised)
    service.refresh_from_db()
    timeline.record(service, actor, sentence, remark=reason)


@transaction.atomic
def reinstate_service(*, actor: User, service: Service, reason: str) -> None:
    """As if it had never ended: its fees run through, and its exit fee is taken back."""
    order = _locked_ending(REINSTATE, actor, service)
    sentence = Phrase(
        "{service} is reinstated, as if it had never ended.", service=service.reference
    )
    if order is None:
        _revive_with_parts(service)
    elif "last_day" not in order.answers:
        message = _("%(order)s ended it. Undo the delivery of that order.")
        raise NotOffered(message % {"order": order})
    elif others := [e for e in order.answers.get("services", ()) if e.upper() != service.reference]:
        assert order.effective_on is not None
        _give_notice_anew(actor, order, {"services": others}, order.effective_on)
        _tell(actor, service, order, sentence, reason)
        return
    else:
        make_void(actor, order, reason)
    service.refresh_from_db()
    timeline.record(service, actor, sentence, remark=reason, tell=service.customer_addresses())


def _revive_with_parts(service: Service) -> None:
    """For one that ended with its contract, whose last day has since been moved."""
    agreement, since = service.agreement, service.ended_on
    assert since is not None
    if not (agreement.ends_on is None or agreement.ends_on > since):
        raise NotOffered(_("It ended with its contract. Move the contract's last day first."))
    parts = [each for each in service.children.filter(ended_on=since) if not ending_order(each)]
    for each in [service, *parts]:
        before = Service.objects.get(pk=each.pk)
        lock(each)
        revive(each)
        require_possible(each, before)
        follow_versions(each)
        vary(each)
        publish(ServiceChanged(service_id=each.pk, since=since + DAY))
    publish(ServicesCorrected(agreement_id=agreement.pk, since=since + DAY))
