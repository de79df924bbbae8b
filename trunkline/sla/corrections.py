"""This package's part in a correction: the faults that rule one out, and its penalties."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement
from trunkline.core import formatting
from trunkline.core.errors import NotOffered
from trunkline.core.phrases import Phrase
from trunkline.orders.corrections.checks import SERVICE_CHECKS
from trunkline.orders.corrections.effects import WATCHED, Watched, amounts, change_of
from trunkline.orders.models import Service
from trunkline.orders.plans import Effect
from trunkline.sla.models import Penalty, Ticket


def _require_it_ran_when_faulty(service: Service, before: Service) -> None:
    deliveries = service.order_items.filter(effect=Effect.START).values_list("order__delivered_on")
    first = max([service.started_on, *(day for (day,) in deliveries if day)])
    region = service.agreement.offer.region
    for ticket in service.tickets.select_related("agreement").order_by("pk"):
        day = region.date_of(ticket.reported_at)
        has_ended, had_ended = (
            e.ended_on is not None and e.ended_on < day for e in (service, before)
        )
        is_anothers = service.customer != before.customer and ticket.customer == before.customer
        if day < first or (has_ended and not had_ended) or is_anothers:
            message = _("%(ticket)s was reported on %(day)s, so %(service)s was in use then.")
            facts = {"ticket": ticket, "day": formatting.day(day), "service": service}
            raise NotOffered(message % facts)
        _require_no_suspension_during(ticket, service, before)


def _require_no_suspension_during(ticket: Ticket, service: Service, before: Service) -> None:
    """Or the provider would owe a penalty for hours in which it had switched the service off."""
    suspension = service.suspension
    if suspension is None or suspension == before.suspension:
        return
    restored_at = ticket.restored_at
    if (
        restored_at is None
        or service.agreement.offer.region.date_of(restored_at) > suspension.first
    ):
        message = _("The fault %(ticket)s lasts into these days. Suspend from its last day on.")
        raise NotOffered(message % {"ticket": ticket})


def _read_penalties(agreements: Sequence[Agreement]) -> dict[str, Decimal]:
    penalties = Penalty.objects.filter(agreement__in=agreements).exclude(amount=0)
    return dict(penalties.values_list("source", "amount"))


def _describe_penalty(agreement: Agreement, source: str, old: Any, new: Any) -> Iterator[Phrase]:
    what = Phrase("Penalty. {label}", label=Penalty.objects.get(source=source).label)
    yield change_of(what, *amounts(agreement, old, new))


SERVICE_CHECKS.append(_require_it_ran_when_faulty)
WATCHED.append(Watched(_read_penalties, _describe_penalty))
