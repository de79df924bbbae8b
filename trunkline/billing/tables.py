import django_filters
import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.billing.models import Document
from trunkline.core.filters import SearchFilterSet
from trunkline.core.tables import RIGHT, DayColumn, LinkColumn, MoneyColumn, Table


class DocumentFilters(SearchFilterSet):
    search_in = ("reference", "account__payer__name", "contract_number")

    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Document.Kind.choices, empty_label=_("Any kind")
    )
    issued_from = django_filters.DateFilter("issued_on", "gte", label=_("Issued from"))
    issued_to = django_filters.DateFilter("issued_on", "lte", label=_("Issued up to"))


class DocumentTable(Table):
    reference = LinkColumn(_("Number"))
    kind = tables.Column(_("Kind"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    issued_on = DayColumn(_("Issued"))
    due_on = DayColumn(_("Due"))
    net = MoneyColumn(_("Net"))
    total = MoneyColumn(_("Total"))
    amount_due = MoneyColumn(_("To pay"), orderable=False)


class TaxRuleTable(Table):
    country = LinkColumn(_("Country"))
    valid_from = DayColumn(_("In force from"))
    rate = tables.Column(_("Standard rate (%)"), attrs=RIGHT)
