from io import BytesIO
from itertools import chain, islice
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.printouts import render_document
from trunkline.activity.views import SubjectPage
from trunkline.billing.queries import invoices_of_item
from trunkline.infrastructure.pdf import render_pdf
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.interconnect.traffic.actions import TRAFFIC_ACTIONS, traffic_for
from trunkline.offers.interconnect.traffic.matching import LoneCall, lone_calls
from trunkline.offers.interconnect.traffic.report import (
    REPORT_TEMPLATE,
    REPORT_TITLE,
    TrafficReport,
)
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.spreadsheets.writing import csv_download, xlsx_download
from trunkline.usage.models import Side
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link, ListPage, Page
from trunkline.web.tables import LinkColumn, MoneyColumn, NumberColumn, StatusColumn, Table

LONE_CALLS_SHOWN = 200


class TrafficFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name", "first_day")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=TrafficMonth.Status.choices, empty_label=_("Any status")
    )


class TrafficTable(Table):
    reference = LinkColumn(_("Report"))
    month = tables.Column(_("Month"), order_by="first_day")
    customer = CustomerColumn()
    status = StatusColumn(_("Status"))
    calls = NumberColumn(_("Calls"))
    amount = MoneyColumn(_("Amount"))


class TrafficListPage(ListPage):
    permission = Permission.VIEW
    title = _("Traffic")
    intro = _("Each month's terminated calls, and how the two sides' figures compare.")
    empty_text = _("A month appears here once an LPSS is launched.")
    table_class = TrafficTable
    filterset_class = TrafficFilters
    links = (Link(_("Import a file"), "usage-import-add", Permission.UPLOAD_USAGE),)

    def get_queryset(self) -> QuerySet[TrafficMonth]:
        return traffic_for(self.user)


class TrafficPage(SubjectPage):
    template_name = "interconnect/traffic.html"
    actions = TRAFFIC_ACTIONS
    visible = staticmethod(traffic_for)

    def get_context(self, subject: TrafficMonth) -> dict[str, Any]:
        return {
            "report": TrafficReport(subject),
            "invoices": invoices_of_item(subject.reference, self.user),
        }


def traffic_file(user: User, reference: str, kind: str) -> HttpResponseBase:
    """Made afresh each time, since late records can still change a month."""
    month = get_object_or_404(traffic_for(user), reference=reference)
    if kind == "xlsx":
        return xlsx_download(month.reference, TrafficReport(month).sheets())
    if kind == "csv":
        return csv_download(f"{month}-one-side-only", chain([LoneCall._fields], lone_calls(month)))
    html = render_document(month, REPORT_TEMPLATE, REPORT_TITLE, {"report": TrafficReport(month)})
    return FileResponse(BytesIO(render_pdf(html)), filename=f"{month}.pdf")


class TrafficFile(Page):
    permission = Permission.VIEW
    kind = "pdf"

    def get(self, request: HttpRequest, reference: str) -> HttpResponseBase:
        return traffic_file(self.user, reference, self.kind)


class LoneCallsPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str, day: int) -> HttpResponse:
        month = get_object_or_404(traffic_for(self.user), reference=reference)
        if not 1 <= day <= month.span.days:
            raise Http404
        chosen = month.first_day.replace(day=day)
        calls = [
            (Side(call.side).label, call)
            for call in islice(lone_calls(month, chosen), LONE_CALLS_SHOWN)
        ]
        context = {"month": month, "day": chosen, "calls": calls, "most": LONE_CALLS_SHOWN}
        with timezone.override(month.agreement.zone):
            return render(request, "interconnect/lone_calls.html", context)
