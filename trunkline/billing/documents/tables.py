import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from trunkline.billing.ledger.ageing import is_chased
from trunkline.billing.models import Document, OpenItem
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import (
    RIGHT_IF_WIDE,
    DayColumn,
    LinkColumn,
    MoneyColumn,
    StatusColumn,
    Table,
)

_Status = OpenItem.Status


def _in_state(documents: QuerySet[Document], name: str, state: str) -> QuerySet[Document]:
    conditions: dict[str, Q] = {
        _Status.DUE: Q(item__balance__gt=0),
        _Status.OVERDUE: is_chased("item__"),
        _Status.DISPUTED: Q(item__disputed__gt=0),
        _Status.IN_CREDIT: Q(item__balance__lt=0),
        _Status.SETTLED: Q(item__balance=0),
    }
    return documents.filter(conditions[state])


class DocumentFilters(SearchFilterSet):
    search_in = ("reference", "account__payer__name", "contract_number")

    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Document.Kind.choices, empty_label=_("Any kind")
    )
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=_Status.choices, empty_label=_("Any status"), method=_in_state
    )
    issued_from = django_filters.DateFilter("issued_on", "gte", label=_("Issued from"))
    issued_to = django_filters.DateFilter("issued_on", "lte", label=_("Issued up to"))


class ItemStatusColumn(StatusColumn):
    def render(self, record: Document) -> SafeString:
        return super().render(record.item)

    def value(self, record: Document) -> str:
        return super().value(record.item)


class DocumentTable(Table):
    reference = LinkColumn(_("Number"))
    kind = tables.Column(_("Kind"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    issued_on = DayColumn(_("Issued"))
    due_on = DayColumn(_("Due"))
    status = ItemStatusColumn(_("Status"), accessor="item__status", orderable=False)
    net = MoneyColumn(_("Net"), attrs=RIGHT_IF_WIDE)
    total = MoneyColumn(_("Total"))
    balance = MoneyColumn(_("Left to pay"), accessor="item__balance")
