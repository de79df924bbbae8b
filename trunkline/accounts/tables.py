import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.web.tables import NO_WRAP, DayColumn, FlagColumn, LinkColumn, StatusColumn, Table


class PartyTable(Table):
    name = LinkColumn(_("Name"), attrs={})
    city = tables.Column(_("City"))
    vat_number = tables.Column(_("VAT number"), attrs=NO_WRAP)
    email = tables.Column(_("E-mail address"))


class CustomerTable(PartyTable):
    status = StatusColumn(_("Status"))


class AgreementTable(Table):
    reference = LinkColumn(_("Contract number"))
    customer = tables.Column(_("Customer"), order_by="customer__name")
    provider = tables.Column(_("Provider"), order_by="provider__name")
    offer_key = tables.Column(_("Offer"))
    starts_on = DayColumn(_("First day"))
    ends_on = DayColumn(_("Last day"))

    class Meta:
        default = "—"


class UserTable(Table):
    name = LinkColumn(_("Name"))
    email = tables.Column(_("E-mail address"))
    role = tables.Column(_("Role"))
    customer = tables.Column(_("Works for"), empty_values=(), order_by="customer__name")
    is_active = FlagColumn(_("May sign in"))

    def render_customer(self, record: User) -> str:
        return str(record.customer or ", ".join(map(str, record.providers.all())) or "—")
