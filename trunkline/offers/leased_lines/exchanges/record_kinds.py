"""The master data that this offer keeps."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.offers.leased_lines.models import Exchange
from trunkline.web.tables import FlagColumn, LinkColumn, NumberColumn, Table


class ExchangeForm(RecordForm):
    class Meta:
        model = Exchange
        fields = ["provider", "code", "name", "latitude", "longitude", "is_active"]


class ExchangeTable(Table):
    name = LinkColumn(_("Name"))
    code = tables.Column(_("Code"))
    provider = tables.Column(_("Provider"), order_by="provider__name")
    latitude = NumberColumn(_("Latitude"))
    longitude = NumberColumn(_("Longitude"))
    is_active = FlagColumn(_("Offered"))


EXCHANGES = RecordKind(
    name="exchange",
    title=_("Exchanges"),
    intro=_("A leased line is priced on the straight line between the exchanges of its two sites."),
    add_label=_("Add an exchange"),
    form=ExchangeForm,
    table=ExchangeTable,
    import_key="exchanges",
    search_in=("name", "code"),
    read_permission=Permission.VIEW,
    related=("provider",),
)
