from typing import Any

import django_tables2 as tables
from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.models import CustomField
from trunkline.accounts.queries import keep_to_offers_in_use
from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.web.forms import show_only_for
from trunkline.web.tables import FlagColumn, LinkColumn, Table

_SETTINGS = ["choices", "offer_key", "is_shown", "is_required", "is_listed"]


class CustomFieldForm(RecordForm):
    """Its key and kind stay, since its values rest on them."""

    class Meta:
        model = CustomField
        fields = ["label", *_SETTINGS, "is_active"]
        widgets = {"choices": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        keep_to_offers_in_use(self.fields["offer_key"])
        if "kind" in self.fields:
            show_only_for(self.fields["choices"], "kind", [CustomField.Kind.CHOICE])
        elif self.instance.kind != CustomField.Kind.CHOICE:
            self.fields["choices"].widget = forms.HiddenInput()


class NewCustomFieldForm(CustomFieldForm):
    class Meta(CustomFieldForm.Meta):
        fields = ["applies_to", "label", "key", "kind", *_SETTINGS]


class CustomFieldTable(Table):
    label = LinkColumn(_("Name"))
    key = tables.Column(_("Key"))
    applies_to = tables.Column(_("Kept on"))
    kind = tables.Column(_("Kind"))
    is_shown = FlagColumn(_("Shown to the customer"))
    is_required = FlagColumn(_("Required at delivery"))
    is_active = FlagColumn(_("In use"))


CUSTOM_FIELDS = RecordKind(
    name="custom-field",
    title=_("Custom fields"),
    intro=_("Fields of your own on customers, orders and services."),
    add_label=_("Add a field"),
    form=CustomFieldForm,
    add_form=NewCustomFieldForm,
    table=CustomFieldTable,
    search_in=("label", "key"),
    read_permission=Permission.ADMINISTER,
)
