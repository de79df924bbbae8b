import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.billing.ledger.ageing import overdue_items_for
from trunkline.billing.models import OpenItem
from trunkline.billing.pages import TabPage
from trunkline.billing.reminders.consequences import open_consequences
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, NumberColumn, Table


class OverdueFilters(SearchFilterSet):
    search_in = ("reference", "former_number", "account__payer__name", "agreement__reference")


class OverdueTable(Table):
    reference = LinkColumn(_("Number"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    due_on = DayColumn(_("Due"))
    days_late = NumberColumn(_("Days late"), order_by="-due_on")
    undisputed = MoneyColumn(_("Overdue"), order_by="balance")
    reminders_sent = NumberColumn(_("Reminders"))
    next_steps = tables.Column(_("The offer allows"), empty_values=(), orderable=False)

    def render_reference(self, record: OpenItem) -> str:
        return str(record)

    def render_next_steps(self, record: OpenItem) -> str:
        actions = open_consequences(record.document) if record.document else []
        return " · ".join(str(action.label) for action in actions) or "—"


class OverduePage(TabPage):
    title = _("Overdue")
    intro = _("Disputed amounts are left out. Open an invoice to take the next step.")
    empty_text = _("Nothing is overdue.")
    table_class = OverdueTable
    filterset_class = OverdueFilters

    def get_queryset(self) -> QuerySet[OpenItem]:
        return overdue_items_for(self.user)
