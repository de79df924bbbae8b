import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.orders.models import Service
from trunkline.orders.ordering.tables import CustomerColumn, IndexedSearch
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, StatusColumn, Table


class ServiceFilters(IndexedSearch):
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Service.Status.choices, empty_label=_("Any status")
    )


class ServiceTable(Table):
    """The columns of a list of services."""

    reference = LinkColumn(_("Service"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    customer_reference = tables.Column(_("Customer's reference"))
    status = StatusColumn(_("Status"))
    started_on = DayColumn(_("Since"))
    committed_until = DayColumn(_("Committed until"))
    monthly = MoneyColumn(_("Monthly"))
    optional = {
        "ended_on": DayColumn(_("Last day")),
        "cost_centre": tables.Column(_("Cost centre")),
        "site_contact": tables.Column(_("Site contact")),
    }
