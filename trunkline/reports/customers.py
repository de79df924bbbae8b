"""What a customer has, awaits, owes and complains of: enough to answer their call."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from trunkline.accounts.models import Customer, User
from trunkline.accounts.record_kinds import CUSTOMER_PANELS
from trunkline.activity.models import Entry
from trunkline.billing.documents.tables import DocumentTable
from trunkline.billing.queries import documents_in_brief
from trunkline.core.periods import DAY, Span
from trunkline.orders.ordering.queries import in_brief, open_orders
from trunkline.orders.ordering.tables import OrderTable
from trunkline.orders.services.models import Service
from trunkline.orders.services.queries import services_for
from trunkline.orders.services.tables import ServiceTable
from trunkline.reports.invoicing import OVERDUE, OWED
from trunkline.reports.measures import FigureValue, Measure, MeasureReader
from trunkline.reports.recurring_revenue import CLOSING
from trunkline.reports.selection import Selection, today_for
from trunkline.sla.tickets.models import Ticket
from trunkline.sla.tickets.queries import tickets_for, tickets_in_brief
from trunkline.sla.tickets.tables import TicketTable
from trunkline.web.addresses import address
from trunkline.web.cards import Card, with_rows
from trunkline.web.panels import Panel

DAYS_OF_TERMS, EVENTS_SHOWN = 184, 8


@dataclass(frozen=True)
class CustomerOverview:
    """`cards` are the lists that have any rows."""

    figures: list[tuple[Measure, list[FigureValue]]]
    cards: list[Card]
    events: list[Entry]


def overview_of(customer: Customer, user: User) -> CustomerOverview:
    today = today_for(user)
    selection = Selection(user, Span(today.replace(day=1), today), {"customer": str(customer.pk)})
    reader, theirs = MeasureReader(selection), {"agreement__customer": customer}

    def url(name: str, query: str) -> str:
        return f"{address(name)}?customer={customer.pk}&{query}"

    faults = tickets_in_brief(tickets_for(user)).filter(**theirs)
    orders = in_brief(open_orders(user)).filter(**theirs)
    unpaid = documents_in_brief(user).filter(account__payer=customer, item__balance__gt=0)
    services = in_brief(services_for(user)).filter(**theirs, status=Service.Status.ACTIVE)
    ending = services.filter(
        parent=None, committed_until__range=(today, today + DAYS_OF_TERMS * DAY)
    )
    cards = [
        Card.of(
            _("Open faults"),
            faults.exclude(status=Ticket.Status.CLOSED),
            TicketTable,
            url("ticket-list", "status=live"),
            *("customer", "reported_at"),
        ),
        Card.of(
            _("Open orders"),
            orders,
            OrderTable,
            url("order-list", "status=open"),
            *("customer", "customer_reference", "monthly"),
        ),
        Card.of(
            _("Invoices to pay"),
            unpaid.order_by("due_on"),
            DocumentTable,
            url("invoice-list", "status=due"),
            *("customer", "kind", "net", "issued_on", "total"),
        ),
        Card.of(
            _("Terms that end within six months"),
            ending.order_by("committed_until", "pk"),
            ServiceTable,
            url("renewal-list", f"within={DAYS_OF_TERMS}"),
            *("customer", "status", "started_on", "customer_reference"),
        ),
        Card.of(
            _("Active services"),
            services,
            ServiceTable,
            url("service-list", "status=active"),
            *("customer", "status", "started_on", "committed_until"),
        ),
    ]
    events = Entry.visible_to(user).filter(customer=customer).select_related("agreement")
    return CustomerOverview(
        [(measure, reader.total(measure)) for measure in (CLOSING, OWED, OVERDUE)],
        with_rows(cards),
        list(events[:EVENTS_SHOWN]),
    )


def _panel(customer: Customer, user: User) -> dict[str, Any]:
    overview = overview_of(customer, user)
    events = [(each, each.recorded_at.astimezone(each.agreement.zone)) for each in overview.events]
    return {"overview": overview, "events": events}


CUSTOMER_PANELS.append(Panel("reports/_customer.html", _panel))
