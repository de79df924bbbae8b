from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.records import RecordForm, RecordKind
from trunkline.accounts.roles import Permission
from trunkline.orders.purchasing.models import PurchasingRule
from trunkline.web.tables import FlagColumn, LinkColumn, MoneyColumn, Table


class PurchasingRuleForm(RecordForm):
    class Meta:
        model = PurchasingRule
        fields = ["needs_order_number", "approval_above"]


class NewPurchasingRuleForm(PurchasingRuleForm):
    class Meta(PurchasingRuleForm.Meta):
        fields = ["agreement", *PurchasingRuleForm.Meta.fields]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["agreement"]
        field.label_from_instance = lambda each: (
            f"{each} · {each.offer.name} ({each.offer.currency})"
        )


class PurchasingRuleTable(Table):
    agreement = LinkColumn(
        _("Contract"),
        linkify=lambda record: record.get_absolute_url(),
        order_by="agreement__reference",
    )
    customer = tables.Column(_("Customer"), "agreement__customer__name")
    needs_order_number = FlagColumn(_("Purchase-order number"))
    approval_above = MoneyColumn(_("Approval above"))


PURCHASING_RULES = RecordKind(
    name="purchasing-rule",
    title=_("Purchasing rules"),
    intro=_("What your own people's orders need: a purchase-order number, or a colleague's yes."),
    add_label=_("Add a rule"),
    form=PurchasingRuleForm,
    add_form=NewPurchasingRuleForm,
    table=PurchasingRuleTable,
    search_in=("agreement__reference", "agreement__customer__name"),
    read_permission=Permission.VIEW,
    related=("agreement__customer",),
)
