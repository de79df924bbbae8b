import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.sla.models import Penalty
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, StatusColumn, Table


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
    optional = {"kind": tables.Column(_("Kind")), "arose_on": DayColumn(_("Date"))}
