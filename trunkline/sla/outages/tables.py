import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.core import formatting
from trunkline.sla.models import Outage
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import LinkColumn, NumberColumn, Table


class OutageFilters(SearchFilterSet):
    search_in = ("reference", "description")


class OutageTable(Table):
    reference = LinkColumn(pgettext_lazy("of many services", "Outage"))
    description = tables.Column(_("What is wrong?"))
    started_at = tables.Column(_("Since"))
    ticket_count = NumberColumn(_("Tickets"))
    open_count = NumberColumn(_("Still open"))

    def render_started_at(self, record: Outage) -> str:
        return formatting.moment(record.started_at.astimezone(record.provider.zone))
