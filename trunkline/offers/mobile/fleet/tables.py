import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.offers.mobile.models import SimBill
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import LinkColumn, MoneyColumn, NumberColumn, StatusColumn, Table


class FleetFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name")


class FleetTable(Table):
    label = LinkColumn(_("Period"), order_by="first_day")
    customer = CustomerColumn()
    status = StatusColumn(_("Status"))
    sims = NumberColumn(_("SIMs"))
    total = MoneyColumn(_("Total"))


class WaitingTable(FleetTable):
    waiting_records = NumberColumn(_("Records waiting"))


SELECTIONS = {
    "idle": Q(is_idle=True),
    "cheaper": ~Q(cheaper_plan=""),
    "flat": ~Q(data_percent=None),
}


class SimBillFilters(SearchFilterSet):
    search_in = ("number", "holder", "cost_centre")
    show = django_filters.ChoiceFilter(
        label=_("Show"),
        choices=[
            ("idle", _("Idle SIMs")),
            ("cheaper", _("Cheaper on another plan")),
            ("flat", _("Data against the allowance")),
        ],
        empty_label=_("All SIMs"),
        method="select",
    )

    cost_centre = django_filters.CharFilter(label=_("Cost centre"), max_length=40)

    def select(self, queryset: QuerySet[SimBill], name: str, value: str) -> QuerySet[SimBill]:
        return queryset.filter(SELECTIONS[value])


class SimBillTable(Table):
    number = LinkColumn(_("Number"))
    holder = tables.Column(_("Holder"))
    cost_centre = tables.Column(_("Cost centre"))
    data_percent = NumberColumn(_("Allowance used (%)"))
    cheaper_plan = tables.Column(_("Cheaper plan"))
    saving = MoneyColumn(_("Saving"))
    total = MoneyColumn(_("Total"))
