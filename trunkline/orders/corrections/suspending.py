"""Switching a service off and on again. Its term runs on meanwhile."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.events import publish
from trunkline.activity.transitions import Transition
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.orders.corrections.checks import SERVICE_CHECKS
from trunkline.orders.models import Service
from trunkline.orders.services.events import ServiceChanged, ServicesCorrected
from trunkline.orders.services.operations import follow_versions
from trunkline.orders.services.suspensions import Suspension, ended_before

_ACTIVE = (Service.Status.ACTIVE,)

SUSPEND = Transition(
    Permission.BILL,
    _ACTIVE,
    when=lambda service: not (service.suspension or service.parent_id),
    unless=_("It is suspended already, or is a part that goes with its whole."),
)
RESUME = Transition(
    Permission.BILL,
    _ACTIVE,
    when=lambda service: bool(service.suspension) and not service.parent_id,
    unless=_("It is not suspended, or is a part that goes with its whole."),
)
WITHDRAW = Transition(
    Permission.BILL,
    None,
    when=lambda service: bool(own_suspensions(service)) and not service.parent_id,
)


def _held_since(service: Service) -> date:
    """Its present customer's first day here."""
    others = service.versions.exclude(agreement__customer=service.agreement.customer_id)
    last = others.order_by("valid_from").values_list("valid_to", flat=True).last()
    return max(service.watched_from, last + DAY if last else date.min)


def own_suspensions(service: Service) -> list[Suspension]:
    return [each for each in service.suspensions or () if each.first >= _held_since(service)]


@transaction.atomic
def suspend(
    *, actor: User, service: Service, first_day: date, keeps_fees: bool, reason: str
) -> None:
    SUSPEND.begin(actor, service)
    earlier = service.suspensions or []
    earliest = max([_held_since(service), *(each.span.last + DAY for each in earlier)])
    require_within(first_day, Span(earliest, service.agreement.today), "first_day")
    sentence = (
        Phrase("Suspended from {day}. Its fees run on.", day=first_day)
        if keeps_fees
        else Phrase("Suspended from {day}. No fees are owed until it resumes.", day=first_day)
    )
    suspensions = [*earlier, Suspension(first=first_day, is_free=not keeps_fees)]
    _set(actor, service, suspensions, first_day, sentence, reason)


@transaction.atomic
def resume(*, actor: User, service: Service, first_day: date, reason: str) -> None:
    """`first_day` is the first on which it runs again."""
    RESUME.begin(actor, service)
    assert service.suspension is not None
    require_within(first_day, Span(service.suspension.first, service.agreement.today), "first_day")
    sentence = Phrase("In service again from {day}.", day=first_day)
    _set(actor, service, ended_before(first_day, service.suspensions), first_day, sentence, reason)


@transaction.atomic
def withdraw_suspension(*, actor: User, service: Service, reason: str) -> None:
    """The latest, as if it had never been."""
    WITHDRAW.begin(actor, service)
    *earlier, latest = service.suspensions or []
    sentence = Phrase("The suspension from {day} is withdrawn.", day=latest.first)
    _set(actor, service, earlier or None, latest.first, sentence, reason)


def _set(
    actor: User,
    service: Service,
    suspensions: list[Suspension] | None,
    since: date,
    sentence: Phrase,
    reason: str,
) -> None:
    parts = service.children.select_for_update(no_key=True).order_by("pk")
    for each in [service, *parts]:
        before = Service.objects.get(pk=each.pk)
        each.suspensions = suspensions
        each.save()
        for check in SERVICE_CHECKS:
            check(each, before)
        follow_versions(each)
        publish(ServiceChanged(service_id=each.pk, since=since))
    publish(ServicesCorrected(agreement_id=service.agreement_id, since=since))
    timeline.record(service, actor, sentence, remark=reason, tell=service.customer_addresses())
