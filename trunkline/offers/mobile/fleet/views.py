from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.core.money import total
from trunkline.offers.mobile.fleet.annex import annex_sheets
from trunkline.offers.mobile.fleet.bills import bill_of
from trunkline.offers.mobile.fleet.queries import (
    FLEET_ACTIONS,
    bill_for,
    bills_of,
    cost_centres,
    periods_for,
    waiting_of,
)
from trunkline.offers.mobile.fleet.tables import (
    SELECTIONS,
    FleetFilters,
    FleetTable,
    SimBillFilters,
    SimBillTable,
)
from trunkline.offers.mobile.models import FleetPeriod, SimBill
from trunkline.offers.mobile.records.listing import MOST_SHOWN, records_of
from trunkline.orders.ordering.importers import order_from_file
from trunkline.orders.plans import Json
from trunkline.spreadsheets.writing import xlsx_download
from trunkline.web.pages import ListPage, Page

ROWS_SHOWN = 6


class FleetListPage(ListPage):
    permission = Permission.VIEW
    title = _("Mobile fleet")
    intro = _("What the SIMs cost in each period of two months.")
    empty_text = _("A period appears here once SIMs are delivered.")
    table_class = FleetTable
    filterset_class = FleetFilters
    links = (order_from_file("sim_order"),)

    def get_queryset(self) -> QuerySet[FleetPeriod]:
        return periods_for(self.user)


class FleetPage(SubjectPage):
    template_name = "mobile/fleet.html"
    actions = FLEET_ACTIONS
    visible = staticmethod(periods_for)

    def get_context(self, subject: FleetPeriod) -> dict[str, Any]:
        def selection(name: str, title: StrOrPromise, order: str, *leave_out: str) -> Json:
            bills = bills_of(subject).filter(SELECTIONS[name])
            table = SimBillTable(
                bills.order_by(order, "pk")[:ROWS_SHOWN], orderable=False, exclude=leave_out
            )
            return {"name": name, "title": title, "count": bills.count(), "table": table}

        centres = cost_centres(subject)
        dearest = max((centre["amount"] for centre in centres), default=0) or 1
        return {
            "centres": [
                centre | {"share": int(100 * centre["amount"] / dearest)} for centre in centres
            ],
            "saving": total(subject.bills.values_list("saving", flat=True)),
            "selections": [
                selection(
                    "cheaper",
                    _("Cheaper on another plan"),
                    "-saving",
                    "cost_centre",
                    "data_percent",
                    "total",
                ),
                selection(
                    "flat",
                    _("Data against the allowance"),
                    "-data_percent",
                    "cost_centre",
                    "cheaper_plan",
                    "saving",
                ),
                selection(
                    "idle", _("Idle SIMs"), "-total", "data_percent", "cheaper_plan", "saving"
                ),
            ],
            "waiting": waiting_of(subject, self.user),
        }


class SimBillsPage(ListPage):
    permission = Permission.VIEW
    title = _("SIMs")
    empty_text = _("No SIM was in service in this period.")
    table_class = SimBillTable
    filterset_class = SimBillFilters

    def get_queryset(self) -> QuerySet[SimBill]:
        period = get_object_or_404(periods_for(self.user), reference=self.kwargs["reference"])
        self.intro = f"{period.customer} · {period.label}"
        return bills_of(period)


class SimBillPage(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str, service: str) -> HttpResponse:
        bill = bill_for(self.user, reference, service)
        context = {
            "bill": bill,
            "lines": bill_of(bill).lines,
            "records": records_of(bill),
            "most": MOST_SHOWN,
            "currency": bill.currency,
        }
        with timezone.override(bill.period.agreement.zone):
            return render(request, "mobile/sim_bill.html", context)


def annex_download(user: User, reference: str) -> FileResponse:
    period = get_object_or_404(periods_for(user), reference=reference)
    return xlsx_download(period.reference, annex_sheets(period))


class AnnexDownload(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str) -> FileResponse:
        return annex_download(self.user, reference)
