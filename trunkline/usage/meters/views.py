from typing import Any
from urllib.parse import urlencode

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.roles import Permission
from trunkline.imports.importers import import_link
from trunkline.orders.models import Service
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.usage.meters.charging import charges_of
from trunkline.usage.meters.charts import traffic_in
from trunkline.usage.meters.importing import ReadingImporter, SampleImporter
from trunkline.usage.meters.models import MeteredMonth
from trunkline.usage.meters.queries import has_meters, months_for, readings_of
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import ListPage, Page
from trunkline.web.tables import RIGHT, LinkColumn, MoneyColumn, StatusColumn, Table

READINGS_SHOWN = 100


class MeteredMonthFilters(SearchFilterSet):
    search_in = ("service__reference", "agreement__customer__name", "meter")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=MeteredMonth.Status.choices, empty_label=_("Any status")
    )
    flagged = django_filters.ChoiceFilter(
        label=_("Readings"),
        choices=[("yes", _("Missing or incomplete"))],
        empty_label=_("Any readings"),
        method="only_flagged",
    )

    def only_flagged(self, queryset: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return queryset.filter(status__in=MeteredMonth.FLAGGED)


class MeteredMonthTable(Table):
    period = LinkColumn(_("Period"), order_by="first_day")
    service = tables.Column(_("Service"), order_by="service__reference")
    customer = CustomerColumn()
    label = tables.Column(_("Meter"), order_by="meter")
    measured = tables.Column(
        pgettext_lazy("metered month", "Measured"), orderable=False, attrs=RIGHT
    )
    amount = MoneyColumn(_("Amount"))
    status = StatusColumn(_("Status"))


class MeteredMonthsPage(ListPage):
    permission = Permission.VIEW
    title = _("Meter readings")
    intro = _("What each meter measured in each month. It is charged after the month.")
    table_class = MeteredMonthTable
    filterset_class = MeteredMonthFilters

    def get(self, request: HttpRequest, **kwargs: object) -> Any:
        if has_meters(self.user):
            self.links = (
                import_link(ReadingImporter.key, Permission.BILL, _("Import readings")),
                import_link(SampleImporter.key, Permission.BILL, _("Import samples")),
            )
        return super().get(request, **kwargs)

    def get_queryset(self) -> QuerySet[MeteredMonth]:
        return months_for(self.user)


class MeteredMonthPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        month = get_object_or_404(months_for(self.user), pk=pk)
        readings = list(readings_of(month, self.user)[: READINGS_SHOWN + 1])
        last_day = min(month.last_day, month.agreement.today)
        context = {
            "month": month,
            "currency": month.currency,
            "sees_service": Service.visible_to(self.user).filter(pk=month.service_id).exists(),
            "this_month": urlencode({"month": month.pk, "meter": month.meter, "day": last_day}),
            "chart": traffic_in(month),
            "charges": charges_of(month),
            "readings": readings[:READINGS_SHOWN],
            "standing": {each.day: each.pk for each in reversed(readings)}.values(),
            "has_more": len(readings) > READINGS_SHOWN,
        }
        with timezone.override(month.agreement.zone):
            return render(request, "usage/metered_month.html", context)
