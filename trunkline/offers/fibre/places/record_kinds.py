"""The master data that this offer keeps."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.offers.fibre.models import EligibleSite, Pop
from trunkline.web.tables import FlagColumn, LinkColumn, Table


class PopForm(RecordForm):
    class Meta:
        model = Pop
        fields = ["provider", "code", "city", "address", "is_active"]


class EligibleSiteForm(RecordForm):
    class Meta:
        model = EligibleSite
        fields = ["provider", "code", "address", "postcode", "city", "zone", "is_active"]


class PlaceTable(Table):
    code = LinkColumn(_("Code"))
    city = tables.Column(_("City"))
    address = tables.Column(_("Address"))
    is_active = FlagColumn(_("Offered"))


class EligibleSiteTable(PlaceTable):
    zone = tables.Column(_("Zone"))


POPS = RecordKind(
    name="pop",
    title=_("POPs"),
    intro=_("The points of presence at which a Tronc can be ordered."),
    add_label=_("Add a POP"),
    form=PopForm,
    table=PlaceTable,
    import_key="pops",
    search_in=("code", "city"),
    read_permission=Permission.VIEW,
)

ELIGIBLE_SITES = RecordKind(
    name="eligible-site",
    title=_("Eligible sites"),
    intro=_("A fibre line to one of these has the list price. Any other site is priced by staff."),
    add_label=_("Add a site"),
    form=EligibleSiteForm,
    table=EligibleSiteTable,
    import_key="eligible_sites",
    search_in=("code", "address", "postcode", "city"),
    read_permission=Permission.VIEW,
)
