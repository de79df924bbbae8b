from datetime import datetime

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.core import formatting
from trunkline.sla.models import PlannedWorks
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import (
    NO_WRAP,
    FlagColumn,
    LinkColumn,
    StatusColumn,
    Table,
)


class WorksFilters(SearchFilterSet):
    search_in = ("reference", "reason")


class WorksTable(Table):
    reference = LinkColumn(_("Works"))
    starts_at = tables.Column(_("From"), attrs=NO_WRAP)
    ends_at = tables.Column(_("Until"), attrs=NO_WRAP)
    interrupts = FlagColumn(_("Interruption"))
    reason = tables.Column(_("What is done, and why"), orderable=False)
    status = StatusColumn(_("Status"))

    def render_starts_at(self, value: datetime, record: PlannedWorks) -> str:
        return formatting.moment(value.astimezone(record.provider.zone))

    render_ends_at = render_starts_at
