from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionForm, ActionSet
from trunkline.activity.views import SubjectPage
from trunkline.core import formatting
from trunkline.core.money import trimmed
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.leased_lines.spend.models import band_on
from trunkline.offers.leased_lines.spend.operations import ENTER_RETAIL, enter_retail
from trunkline.offers.leased_lines.spend.queries import spend_for, valuation_of
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.charts import BLUE, BarChart, Series
from trunkline.web.filters import SearchFilterSet
from trunkline.web.forms import AmountField
from trunkline.web.pages import ListPage
from trunkline.web.tables import LinkColumn, MoneyColumn, StatusColumn, Table

MONTHS_CHARTED = 12


class RetailForm(ActionForm):
    retail = AmountField(
        label=_("Retail circuits, a month"),
        help_text=_(
            "Digital ones, at the 1-year prices of the lower band. It carries over to later months."
        ),
    )
    prefilled = ("retail",)
    edits = True

    def prepare(self) -> None:
        self.fields["retail"].initial = self.subject.retail


SPEND_ACTIONS = ActionSet(
    "month",
    Action(
        "enter-retail", _("Enter retail spend"), ENTER_RETAIL, enter_retail, _("Saved."), RetailForm
    ),
)


class SpendFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=SpendMonth.Status.choices, empty_label=_("Any status")
    )


class SpendTable(Table):
    label = LinkColumn(_("Month"), order_by="first_day")
    customer = CustomerColumn()
    status = StatusColumn(_("Status"))
    yearly = MoneyColumn(_("Yearly spend"))
    band = tables.Column(_("Band for the next month"))


class SpendListPage(ListPage):
    permission = Permission.VIEW
    title = _("Spend band")
    intro = _("Each month's spend on digital circuits sets the prices of the next (§1.1).")
    empty_text = _("Spend is counted from the first delivery.")
    table_class = SpendTable
    filterset_class = SpendFilters

    def get_queryset(self) -> QuerySet[SpendMonth]:
        return spend_for(self.user)


class SpendPage(SubjectPage):
    template_name = "leased_lines/spend.html"
    actions = SPEND_ACTIONS
    visible = staticmethod(spend_for)

    def get_context(self, subject: SpendMonth) -> dict[str, Any]:
        valuation = valuation_of(subject)
        earlier = SpendMonth.objects.filter(
            agreement=subject.agreement, first_day__lt=subject.first_day
        )
        months = [*reversed(earlier[: MONTHS_CHARTED - 1]), subject]
        thousands = [
            (valuation.yearly if month.yearly is None else month.yearly) / 1000 for month in months
        ]
        chart = BarChart(
            _("Yearly spend, in thousands"),
            [formatting.short_month(month.first_day) for month in months],
            [Series("", BLUE, thousands)],
            [trimmed(valuation.threshold / 1000)],
        )
        return {
            "valuation": valuation,
            "band_now": band_on(subject.agreement, subject.first_day),
            "chart": chart,
        }
