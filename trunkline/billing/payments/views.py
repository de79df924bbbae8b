from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.activity.views import SubjectPage
from trunkline.billing.ledger.allocating import settlements_of
from trunkline.billing.models import Payment
from trunkline.billing.pages import TabPage
from trunkline.billing.payments import operations
from trunkline.billing.write_offs.actions import write_off_action
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, Table

PAYMENT_ACTIONS = ActionSet(
    "payment",
    Action(
        "reverse",
        _("Reverse"),
        operations.REVERSE,
        operations.reverse_payment,
        _("The payment is reversed."),
        ReasonForm,
        intro=_("For a mistake or a returned transfer. What it settled is open again."),
        is_destructive=True,
    ),
    write_off_action("payment"),
)


def payments_for(user: User) -> QuerySet[Payment]:
    return Payment.visible_to(user).select_related("agreement__provider", "account__payer", "item")


class PaymentFilters(SearchFilterSet):
    search_in = (
        "reference",
        "account__payer__name",
        "agreement__reference",
        "remark",
        "item__former_number",
    )
    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Payment.Kind.choices, empty_label=_("Any kind")
    )


class PaymentTable(Table):
    reference = LinkColumn(_("Number"))
    kind = tables.Column(_("Kind"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    value_on = DayColumn(_("Value date"))
    amount = MoneyColumn(_("Amount"))
    unused = MoneyColumn(_("Not yet used"), order_by="-item__balance")


class PaymentsPage(TabPage):
    permission = Permission.VIEW
    title = _("Payments")
    empty_text = _("No payment has been booked.")
    table_class = PaymentTable
    filterset_class = PaymentFilters
    links = (Link(_("Import a bank statement"), "bank-entry-add", Permission.BILL, "table"),)

    def get_queryset(self) -> QuerySet[Payment]:
        return payments_for(self.user)


class PaymentPage(SubjectPage):
    template_name = "billing/payment.html"
    actions = PAYMENT_ACTIONS
    visible = staticmethod(payments_for)

    def get_context(self, subject: Payment) -> dict[str, Any]:
        return {"settlements": settlements_of(subject.item)}
