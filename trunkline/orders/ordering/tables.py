from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, Q, QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.queries import CustomSearch
from trunkline.accounts.models import Agreement
from trunkline.core import clock, formatting
from trunkline.orders.models import Order, Status
from trunkline.orders.ordering.models import OPEN, UNDER_WAY
from trunkline.web.filters import SearchFilterSet, status_filter
from trunkline.web.tables import (
    DayColumn,
    LinkColumn,
    MomentColumn,
    MoneyColumn,
    StatusColumn,
    Table,
)

MOST_AGREEMENTS_LISTED = 500
_CUSTOMER = "agreement__customer__name"


def in_jeopardy() -> Q:
    """Orders that are expected after their due date, which has not passed yet."""
    is_running = Q(status__in=UNDER_WAY, is_clock_stopped=False)
    return is_running & Q(due_on__gte=clock.now().date(), forecast_on__gt=F("due_on"))


class IndexedSearch(CustomSearch):
    """The search of a long list.

    On PostgreSQL, a trigram index covers the three columns of the row itself.
    """

    search_in = ("reference", "customer_reference", "keywords", _CUSTOMER)
    phones_in = ("keywords",)

    def containing(self, path: str, word: str) -> Q:
        if path == _CUSTOMER:
            # No index can serve an OR across a join, so the customers are looked up first.
            theirs = Agreement.objects.filter(customer__name__mentions=word).order_by()
            found = list(theirs.values_list("pk", flat=True)[: MOST_AGREEMENTS_LISTED + 1])
            if len(found) <= MOST_AGREEMENTS_LISTED:
                return Q(agreement__in=found)
        return super().containing(path, word)


class OrderFilters(IndexedSearch):
    status = status_filter(Status.choices, ("open", _("Open orders"), OPEN))


class AssigneeFilters(SearchFilterSet):
    assigned = django_filters.ChoiceFilter(
        label=_("Assigned to"),
        choices=[("me", _("Me")), ("nobody", _("Nobody"))],
        empty_label=_("Anyone"),
        method="by_assignee",
    )

    def by_assignee(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(assignee=self.request.user if value == "me" else None)


class QueueFilters(IndexedSearch, AssigneeFilters):
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=[(s.value, s.label) for s in OPEN], empty_label=_("Any status")
    )
    jeopardy = django_filters.ChoiceFilter(
        label=_("Forecast"),
        choices=[("yes", _("In jeopardy"))],
        empty_label=_("Any forecast"),
        method="by_forecast",
    )

    def by_forecast(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(in_jeopardy())


class DeadlineColumn(DayColumn):
    empty_values = ()

    def render(self, value: Any, record: Order) -> str:  # type: ignore[override]
        day = record.due_on or record.effective_on
        shown = formatting.day(day) if day else "—"
        if not record.is_open:
            return shown
        # A stopped clock has no date: it moves with each day, or is void.
        shown = "" if record.is_clock_stopped else shown
        return format_html(
            "{} {}", shown, render_to_string("orders/_countdown.html", {"order": record})
        )


class CustomerColumn(tables.Column):
    def __init__(self) -> None:
        super().__init__(_("Customer"), order_by="agreement__customer__name")


class OrderTable(Table):
    reference = LinkColumn(_("Order"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    customer_reference = tables.Column(_("Customer's reference"))
    status = StatusColumn(_("Status"))
    due_on = DeadlineColumn(_("Due"))
    monthly = MoneyColumn(_("Monthly"))
    optional = {
        "one_off": MoneyColumn(_("One-off")),
        "placed_at": MomentColumn(_("Ordered")),
        "delivered_on": DayColumn(_("Delivered")),
        "cost_centre": tables.Column(_("Cost centre")),
    }


class QuoteTable(Table):
    reference = LinkColumn(_("Order"))
    label = tables.Column(_("What"))
    status = StatusColumn(_("Status"))
    valid_until = DayColumn(_("Valid until"))
    one_off = MoneyColumn(_("One-off"))
    monthly = MoneyColumn(_("Monthly"))


class QueueTable(Table):
    due_on = DeadlineColumn(_("Due"))
    reference = LinkColumn(_("Order"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    status = StatusColumn(_("Status"))
    assignee = tables.Column(_("Assignee"), order_by="assignee__name")
    optional = {
        "customer_reference": tables.Column(_("Customer's reference")),
        "monthly": MoneyColumn(_("Monthly")),
        **OrderTable.optional,
    }
