import django_filters
import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils.html import strip_tags
from django.utils.translation import gettext_lazy as _

from trunkline.orders.ordering.tables import AssigneeFilters, CustomerColumn
from trunkline.sla.models import Ticket
from trunkline.web.filters import SearchFilterSet, status_filter
from trunkline.web.tables import (
    LinkColumn,
    MomentColumn,
    MoneyColumn,
    StatusColumn,
    Table,
)

_TICKET_TEXT = (
    "reference",
    "service__reference",
    "service__keywords",
    "service__customer_reference",
    "agreement__customer__name",
)


class TicketFilters(SearchFilterSet):
    search_in = _TICKET_TEXT

    status = status_filter(
        Ticket.Status.choices,
        ("live", _("Not closed"), (Ticket.Status.OPEN, Ticket.Status.RESTORED)),
    )


class TicketApiFilters(TicketFilters):
    circuit_id = django_filters.CharFilter(
        "service__circuit_id", "iexact", label=_("Circuit id"), max_length=60
    )


class BoardFilters(AssigneeFilters):
    search_in = _TICKET_TEXT


class TimeLeftColumn(tables.Column):
    empty_values = ()

    def render(self, record: Ticket) -> str:
        return render_to_string("sla/_time_left.html", {"ticket": record})

    def value(self, record: Ticket) -> str:
        return strip_tags(self.render(record)).strip()


class TicketTable(Table):
    reference = LinkColumn(_("Ticket"))
    customer = CustomerColumn()
    label = tables.Column(_("Service"), orderable=False)
    status = StatusColumn(_("Status"))
    reported_at = MomentColumn(_("Reported"))
    late = TimeLeftColumn(_("Deadline"))
    optional = {"restored_at": MomentColumn(_("Restored")), "channel": tables.Column(_("Channel"))}


class BoardTable(Table):
    time_left = TimeLeftColumn(_("Time left"), order_by="due_at")
    due_at = MomentColumn(_("Due"))
    reference = LinkColumn(_("Ticket"))
    customer = CustomerColumn()
    label = tables.Column(_("Service"), orderable=False)
    assignee = tables.Column(_("Assignee"), order_by="assignee__name")
    cost = MoneyColumn(_("Cost so far"))
