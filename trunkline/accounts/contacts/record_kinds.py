from typing import Any

import django_tables2 as tables
from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.contacts.models import Contact, Purpose
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.web.filters import SearchFilterSet
from trunkline.web.tables import FlagColumn, LinkColumn, Table


class ContactForm(RecordForm):
    purposes = forms.MultipleChoiceField(
        label=_("Gets mail about"),
        help_text=_("That mail then goes to its contacts, and not to the company's own address."),
        choices=Purpose.choices,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Contact
        fields = ["name", "email", "phone", "purposes", "language", "is_active"]


class NewContactForm(ContactForm):
    class Meta(ContactForm.Meta):
        fields = ["customer", *ContactForm.Meta.fields]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.user.customer_id:
            self.fields["customer"].widget = forms.HiddenInput()


class ContactTable(Table):
    name = LinkColumn(_("Name"))
    customer = tables.Column(_("Customer"), order_by="customer__name")
    email = tables.Column(_("E-mail address"))
    phone = tables.Column(_("Phone"))
    purpose_names = tables.Column(_("Gets mail about"), orderable=False)
    is_active = FlagColumn(_("In use"))


class ContactSearch(SearchFilterSet):
    phones_in = ("phone",)


CONTACTS = RecordKind(
    search=ContactSearch,
    name="contact",
    title=_("Contacts"),
    intro=_("Who gets which mail. A contact needs no account."),
    add_label=_("Add a contact"),
    form=ContactForm,
    add_form=NewContactForm,
    table=ContactTable,
    search_in=("name", "email", "phone", "customer__name"),
    read_permission=Permission.VIEW,
    related=("customer",),
)
