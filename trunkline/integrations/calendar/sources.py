"""The deadlines that every offer has. An offer registers its own."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.billing.models import Deposit
from trunkline.billing.queries import deposits_for, documents_for
from trunkline.integrations.calendar.deadlines import DEADLINES, DeadlineKind
from trunkline.orders.models import Service, Status
from trunkline.orders.ordering.models import OPEN, UNDER_WAY
from trunkline.orders.ordering.queries import orders_for
from trunkline.orders.services.queries import services_for
from trunkline.sla.models import Penalty, PlannedWorks, Ticket
from trunkline.sla.penalties.queries import penalties_for
from trunkline.sla.tickets.queries import tickets_for
from trunkline.sla.works.queries import works_for

Rows = Callable[[User], QuerySet[Any]]


def having(rows: Rows, **conditions: Any) -> Rows:
    return lambda user: rows(user).filter(**conditions)


def for_customers(rows: Rows) -> Rows:
    """Of a provider's many customers, such dates would bury the provider's own."""
    return lambda user: rows(user) if user.customer_id else rows(user).none()


_KINDS = {
    "delivery": DeadlineKind(
        _("Delivery due"),
        having(orders_for, status__in=UNDER_WAY, is_clock_stopped=False),
        "due_on",
    ),
    "change": DeadlineKind(_("Takes effect"), having(orders_for, status__in=OPEN), "effective_on"),
    "acceptance": DeadlineKind(
        _("Last day to contest the delivery"),
        having(orders_for, status=Status.READY),
        "contest_until",
    ),
    "quote": DeadlineKind(
        _("Last day of the quote"),
        for_customers(having(orders_for, status=Status.QUOTED)),
        "valid_until",
    ),
    "repair": DeadlineKind(
        _("Repair due"), having(tickets_for, status=Ticket.Status.OPEN), "due_at"
    ),
    "works": DeadlineKind(
        _("Planned works"),
        having(works_for, status=PlannedWorks.Status.ANNOUNCED),
        "starts_at",
        "ends_at",
    ),
    "claim": DeadlineKind(
        _("Last day to claim the penalty"),
        for_customers(having(penalties_for, status=Penalty.Status.CLAIMABLE)),
        "claim_until",
    ),
    "commitment": DeadlineKind(
        _("Commitment ends"),
        for_customers(having(services_for, status=Service.Status.ACTIVE, parent=None)),
        "committed_until",
    ),
    "invoice": DeadlineKind(
        _("Payment due"), for_customers(having(documents_for, item__balance__gt=0)), "due_on"
    ),
    "deposit": DeadlineKind(
        _("Deposit due"), having(deposits_for, status=Deposit.Status.DUE), "due_on"
    ),
}
for _key, _kind in _KINDS.items():
    DEADLINES.register(_key, _kind)
