from typing import Any

import django_tables2 as tables
from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.contacts.record_kinds import ContactSearch
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.accounts.sites.models import SITE_PARTS, CustomerSite
from trunkline.web.tables import FlagColumn, LinkColumn, Table


class SavedSiteForm(RecordForm):
    class Meta:
        model = CustomerSite
        fields = ["name", *SITE_PARTS, "is_active"]


class NewSiteForm(SavedSiteForm):
    class Meta(SavedSiteForm.Meta):
        fields = ["customer", *SavedSiteForm.Meta.fields]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.customer_id:
            self.fields["customer"].widget = forms.HiddenInput()


class SiteTable(Table):
    name = LinkColumn(_("Name"))
    customer = tables.Column(_("Customer"), order_by="customer__name")
    street = tables.Column(_("Street and number"))
    postcode = tables.Column(_("Postcode"))
    city = tables.Column(_("City"))
    contact = tables.Column(_("Contact on site"))
    phone = tables.Column(_("Phone"))
    is_active = FlagColumn(_("In use"))


SITES = RecordKind(
    search=ContactSearch,
    name="site",
    title=_("Sites"),
    intro=_("The places that you order for. An order form fills in their address and contact."),
    add_label=_("Add a site"),
    form=SavedSiteForm,
    add_form=NewSiteForm,
    table=SiteTable,
    search_in=("name", "street", "postcode", "city", "contact", "phone", "customer__name"),
    read_permission=Permission.VIEW,
    related=("customer",),
)
