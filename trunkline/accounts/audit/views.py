from datetime import UTC, date, datetime, time
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import AuditEntry, User
from trunkline.accounts.roles import Permission
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import ListPage
from trunkline.web.tables import NO_WRAP, Table, UtcColumn


def audit_entries_for(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.visible_to(user).select_related("user")


class AuditFilters(SearchFilterSet):
    search_in = ("user__name", "user__username", "about", "network_address")
    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=AuditEntry.Kind.choices, empty_label=_("Anything")
    )
    first_day = django_filters.DateFilter(label=_("From"), method="within")
    last_day = django_filters.DateFilter(label=_("To"), method="within")

    def within(self, entries: QuerySet[Any], name: str, day: date) -> QuerySet[Any]:
        if name == "first_day":
            return entries.filter(at__gte=datetime.combine(day, time.min, UTC))
        return entries.filter(at__lte=datetime.combine(day, time.max, UTC))


class AuditTable(Table):
    at = UtcColumn(_("When (UTC)"))
    user = tables.Column(_("Who"), order_by="user__name", attrs=NO_WRAP)
    about = tables.Column(
        _("About"), linkify=lambda record: record.path or None, attrs={"td": {"class": "w-25"}}
    )
    sentence = tables.Column(_("What happened"), orderable=False)
    network_address = tables.Column(_("IP address"), attrs=NO_WRAP)

    def render_sentence(self, record: AuditEntry) -> str:
        return str(record.sentence)


class AuditPage(ListPage):
    permission = Permission.ADMINISTER
    title = _("Audit log")
    intro = _("Who did what in the last two years. No entry can be changed.")
    table_class = AuditTable
    filterset_class = AuditFilters

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return audit_entries_for(self.user)
