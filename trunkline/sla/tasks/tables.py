from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from trunkline.orders.ordering.tables import AssigneeFilters, CustomerColumn
from trunkline.sla.tasks.models import Task
from trunkline.sla.tasks.plans import as_stored
from trunkline.web.tables import NO_WRAP, DayColumn, LinkColumn, StatusColumn, Table


class TaskFilters(AssigneeFilters):
    search_in = ("reference", "name", "supplier_reference", "agreement__customer__name")

    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Task.Status.choices, empty_label=_("Any status")
    )
    team = django_filters.CharFilter(label=_("Team"), method="named", max_length=60)
    name = django_filters.CharFilter(label=_("Step"), method="named", max_length=60)

    def named(self, queryset: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return queryset.filter(**{f"{name}__iexact": as_stored(text)})


class TaskTable(Table):
    label = LinkColumn(_("Step"), order_by="name")
    order = tables.Column(_("Order"), attrs=NO_WRAP)
    customer = CustomerColumn()
    team_name = tables.Column(_("Team"), order_by="team")
    status = StatusColumn(_("Status"))
    forecast_on = DayColumn(_("Forecast"))
    assignee = tables.Column(_("Assignee"), order_by="assignee__name")

    def render_order(self, record: Task) -> str:
        order = record.order
        flag = render_to_string("orders/_jeopardy.html", {"order": order})
        return format_html('<a href="{}">{}</a> {}', order.get_absolute_url(), order, flag)

    def value_order(self, record: Task) -> str:
        return record.order.reference
