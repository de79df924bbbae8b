from datetime import date
from io import BytesIO
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.billing.interest.claims import claims_of
from trunkline.billing.ledger.actions import ACCOUNT_ACTIONS
from trunkline.billing.ledger.ageing import BANDS, balances_for, totals_by_currency
from trunkline.billing.ledger.forms import JournalForm, StatementForm
from trunkline.billing.ledger.journal import journal_rows
from trunkline.billing.ledger.statements import Statement, statement_of
from trunkline.core.periods import Span
from trunkline.spreadsheets.writing import Rows, csv_download, xlsx_download
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link, ListPage, Page
from trunkline.web.tables import LinkColumn, MoneyColumn, Table

_SHOWN = {
    "late": Q(late_30__gt=0) | Q(late_60__gt=0) | Q(late_90__gt=0) | Q(later__gt=0),
    "in_credit": Q(credit__lt=0),
}


class BalanceFilters(SearchFilterSet):
    search_in = ("reference", "payer__name", "agreement__reference")
    only = django_filters.ChoiceFilter(
        label=_("Show"),
        choices=[("late", _("With late amounts")), ("in_credit", _("With credit"))],
        empty_label=_("All accounts"),
        method=lambda accounts, name, choice: accounts.filter(_SHOWN[choice]),
    )


class BandColumn(MoneyColumn):
    def render(self, value: Any, record: Any) -> str:
        return super().render(value, record) if value else "—"


class BalanceTable(Table):
    contract = LinkColumn(
        _("Contract"),
        accessor="agreement__reference",
        linkify=lambda record: record.get_absolute_url(),
    )
    customer = tables.Column(_("Customer"), order_by="payer__name")
    currency = tables.Column(_("Currency"), orderable=False)
    not_due = BandColumn(BANDS["not_due"])
    late_30 = BandColumn(BANDS["late_30"])
    late_60 = BandColumn(BANDS["late_60"])
    late_90 = BandColumn(BANDS["late_90"])
    later = BandColumn(BANDS["later"])
    credit = BandColumn(BANDS["credit"])
    balance = MoneyColumn(BANDS["balance"])

    def before_render(self, request: HttpRequest) -> None:
        super().before_render(request)
        self.columns.hide("currency")


class BalancesPage(ListPage):
    permission = Permission.VIEW
    template_name, has_summary = "billing/balances.html", True
    title = _("Balances")
    intro = _("What is unpaid on each account, by how late it is.")
    empty_text = _("An account opens with the first charge under an agreement.")
    table_class = BalanceTable
    filterset_class = BalanceFilters
    for_ticked = bulk_links("balance", ACCOUNT_ACTIONS)
    links = (Link(_("Export the journal"), "journal", Permission.OVERSEE, "download"),)

    def get_queryset(self) -> QuerySet[Any]:
        return balances_for(self.user)

    def totals(self) -> dict[str, object]:
        return {
            currency: [(BANDS[band], amount) for band, amount in amounts.items()]
            for currency, amounts in totals_by_currency(self.listing.rows).items()
        }


class BalancePage(SubjectPage):
    template_name = "billing/balance.html"
    actions = ACCOUNT_ACTIONS
    visible = staticmethod(balances_for)

    def get(self, request: HttpRequest, reference: str) -> Any:
        self.form = StatementForm(request.GET)
        self.asked = self.form.cleaned_data if self.form.is_valid() else {}
        if export := self.asked.pop("export", ""):
            account = get_object_or_404(self.visible(self.user), reference=reference)
            return statement_download(statement_of(account, **self.asked), export)
        return super().get(request, reference)

    def get_context(self, subject: Any) -> dict[str, Any]:
        statement = statement_of(subject, **self.asked)
        shown = {"first_day": statement.days.first, "last_day": statement.days.last}
        claims = claims_of(subject) if self.user.has_perm(Permission.OVERSEE) else []
        return {
            "claims": [claim for claim in claims if claim.undecided or claim.lacks_rate],
            "statement": statement,
            "days_form": self.form if self.form.errors else StatementForm(initial=shown),
            "ageing": [(label, getattr(subject, band)) for band, label in BANDS.items()][:-1],
        }


class JournalPage(Page):
    """The page that exports the journal. Its form is sent by GET, since it changes nothing."""

    permission = Permission.OVERSEE
    title = _("Export the journal")

    def get(self, request: HttpRequest) -> HttpResponseBase:
        form = JournalForm(request.GET or None, user=self.user)
        if form.is_valid():
            return journal_download(**form.cleaned_data)
        return render(request, "billing/journal.html", {"view": self, "form": form})


def statement_download(statement: Statement, export: str) -> HttpResponseBase:
    name = f"{statement.account.reference}-{statement.days.last}"
    if export == "pdf":
        return FileResponse(BytesIO(statement.as_pdf()), filename=f"{name}.pdf")
    return _spreadsheet(name, str(_("Statement of account")), statement.as_values(), export)


def journal_download(
    *, provider: Provider, first_day: date, last_day: date, export: str
) -> HttpResponseBase:
    rows = journal_rows(provider, Span(first_day, last_day))
    return _spreadsheet(f"{provider.code}-{first_day}-{last_day}", str(_("Journal")), rows, export)


def _spreadsheet(name: str, title: str, rows: Rows, export: str) -> HttpResponseBase:
    return csv_download(name, rows) if export == "csv" else xlsx_download(name, {title: rows})
