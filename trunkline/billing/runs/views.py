from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.documents.tables import DocumentTable
from trunkline.billing.einvoices.formats import format_for
from trunkline.billing.pages import ProviderMomentColumn, TabPage
from trunkline.billing.queries import documents_for
from trunkline.billing.runs.large_previews import LINES_PREVIEWED
from trunkline.billing.runs.operations import start_billing
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.runs.queries import runs_for
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import PAGE_SIZE, Page
from trunkline.web.tables import NumberColumn, Table


class BillingPage(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest) -> HttpResponse:
        """?FIMA=2 turns to the second page of that provider's accounts."""
        previews = [
            preview_billing(
                actor=self.user,
                provider=each,
                page=request.GET.get(each.code, 1),
                leaves_large_to_jobs=True,
            )
            for each in Provider.visible_to(self.user)
        ]
        context = {"previews": previews, "lines_previewed": LINES_PREVIEWED}
        return render(request, "billing/preview.html", context)


class StartBilling(Page):
    permission = Permission.BILL

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        provider = get_object_or_404(Provider.visible_to(self.user), pk=pk)
        return redirect(start_billing(actor=self.user, provider=provider))


class RunFilters(SearchFilterSet):
    search_in = ("provider__name", "provider__code")


class RunTable(Table):
    started_at = ProviderMomentColumn(_("Started"), linkify=True)
    provider = tables.Column(_("Provider"))
    started_by = tables.Column(_("By"), default="Trunkline")
    accounts = NumberColumn(_("Accounts"))
    accounts_waiting = NumberColumn(_("Waiting"))
    accounts_set_aside = NumberColumn(_("Not billed"))
    documents_issued = NumberColumn(_("Documents"))


class RunsPage(TabPage):
    title = _("Billing runs")
    table_class = RunTable
    filterset_class = RunFilters

    def get_queryset(self) -> QuerySet[Any]:
        return runs_for(self.user)


class RunPage(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        run = get_object_or_404(runs_for(self.user), pk=pk)
        issued = documents_for(self.user).filter(run=run).order_by("pk")[:PAGE_SIZE]
        context = {
            "run": run,
            "has_e_invoices": format_for(run.provider) is not None,
            "done": run.accounts - run.accounts_waiting,
            "table": DocumentTable(list(issued), orderable=False, exclude=["issued_on", "status"]),
        }
        with timezone.override(run.provider.zone):
            return render(request, "billing/run.html", context)
