from datetime import datetime

import django_filters
import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils.html import strip_tags
from django.utils.translation import gettext_lazy as _

from trunkline.core import formatting
from trunkline.core.filters import SearchFilterSet
from trunkline.core.tables import (
    NO_WRAP,
    DayColumn,
    FlagColumn,
    LinkColumn,
    MomentColumn,
    MoneyColumn,
    NumberColumn,
    StatusColumn,
    Table,
)
from trunkline.orders.tables import AssigneeFilters, CustomerColumn
from trunkline.sla.models import Outage, Penalty, PlannedWorks, Ticket


class PenaltyFilters(SearchFilterSet):
    search_in = ("reference", "source", "service__reference", "agreement__customer__name")

    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Penalty.Kind.choices, empty_label=_("Any kind")
    )
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Penalty.Status.choices, empty_label=_("Any status")
    )


class PenaltyTable(Table):
    reference = LinkColumn(_("Penalty"))
    customer = CustomerColumn()
    label = tables.Column(_("For"), orderable=False)
    status = StatusColumn(_("Status"))
    claim_until = DayColumn(_("Claim by"))
    amount = MoneyColumn(_("Amount"))


_TICKET_TEXT = (
    "reference",
    "service__reference",
    "service__keywords",
    "service__customer_reference",
    "agreement__customer__name",
)


class TicketFilters(SearchFilterSet):
    search_in = _TICKET_TEXT

    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Ticket.Status.choices, empty_label=_("Any status")
    )


class BoardFilters(AssigneeFilters):
    search_in = _TICKET_TEXT


class OutageFilters(SearchFilterSet):
    search_in = ("reference", "description")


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


class BoardTable(Table):
    time_left = TimeLeftColumn(_("Time left"), order_by="due_at")
    due_at = MomentColumn(_("Due"))
    reference = LinkColumn(_("Ticket"))
    customer = CustomerColumn()
    label = tables.Column(_("Service"), orderable=False)
    assignee = tables.Column(_("Assignee"), order_by="assignee__name")
    cost = MoneyColumn(_("Cost so far"))


class OutageTable(Table):
    reference = LinkColumn(_("Outage"))
    description = tables.Column(_("What is wrong?"))
    started_at = tables.Column(_("Since"))
    ticket_count = NumberColumn(_("Tickets"))
    open_count = NumberColumn(_("Still open"))

    def render_started_at(self, record: Outage) -> str:
        return formatting.moment(record.started_at.astimezone(record.provider.zone))


class WorksFilters(SearchFilterSet):
    search_in = ("reference", "reason")


class WorksTable(Table):
    reference = LinkColumn(_("Works"))
    starts_at = tables.Column(_("From"), attrs=NO_WRAP)
    ends_at = tables.Column(_("Until"), attrs=NO_WRAP)
    interrupts = FlagColumn(_("Interruption"))
    reason = tables.Column(_("What is done, and why"), orderable=False)
    status = StatusColumn(_("Status"))

    def render_starts_at(self, value: datetime, record: PlannedWorks) -> str:
        return formatting.moment(value.astimezone(record.provider.zone))

    render_ends_at = render_starts_at
