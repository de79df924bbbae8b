"""One failure across many services: a ticket for each, opened and restored together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import Agreement, User
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, Refusal, WrongState
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Service
from trunkline.sla.models import Outage, Ticket
from trunkline.sla.tickets.operations import report_fault, restore


@transaction.atomic
def open_outage(
    *,
    actor: User,
    services: Iterable[Service],
    description: str,
    reported_at: datetime | None = None,
) -> Outage:
    """A service that has a live ticket keeps it, and that ticket joins the outage."""
    authorize(actor, Permission.REPAIR)
    # One order of locking for everyone, so that two outages cannot deadlock.
    affected = sorted(services, key=lambda service: service.pk)
    agreement = agreement_of_one_provider(affected)
    outage = Outage.objects.create(
        reference=next_reference("OUT", agreement.today.year),
        provider=agreement.provider,
        description=description,
        started_at=agreement.offer.region.local(reported_at or clock.now()),
        opened_by=actor,
    )
    for service in [each for each in affected if not each.suspension] or affected:
        with _naming(service):
            ticket, _is_new = report_fault(
                actor=actor,
                service=service,
                description=description,
                channel=Ticket.Channel.PROVIDER,
                reported_at=reported_at,
            )
        outage.tickets.add(ticket)
    return outage


@transaction.atomic
def restore_outage(*, actor: User, outage: Outage, **finding: Any) -> None:
    """Restore each ticket that is still open, all or none. `finding` is as for one ticket."""
    authorize(actor, Permission.REPAIR, outage)
    tickets = outage.tickets.filter(status=Ticket.Status.OPEN).order_by("service")
    if not tickets:
        raise WrongState(_("No ticket of this outage is open."))
    for ticket in tickets:
        with _naming(ticket):
            restore(actor=actor, ticket=ticket, **finding)


def agreement_of_one_provider(services: Sequence[Service]) -> Agreement:
    if len({service.agreement.provider_id for service in services}) != 1:
        raise InvalidInput(_("Choose services of one provider."), field="services")
    return services[0].agreement


@contextmanager
def _naming(subject: Service | Ticket) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise type(refusal)(f"{subject}: {refusal.message}", field=refusal.field) from refusal
