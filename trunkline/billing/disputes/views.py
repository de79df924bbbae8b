import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.activity.views import SubjectPage
from trunkline.billing.disputes import operations
from trunkline.billing.models import Dispute
from trunkline.web.filters import SearchFilterSet
from trunkline.web.forms import AnyAmountField
from trunkline.web.pages import ListPage
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, StatusColumn, Table


class AcceptDisputeForm(ReasonForm):
    amount = AnyAmountField(label=_("Amount to credit, before VAT"))
    field_order = ["amount"]
    prefilled = ("amount",)

    def prepare(self) -> None:
        self.initial = {"amount": self.subject.amount}


_TOLD = _("The customer has been told.")
DISPUTE_ACTIONS = ActionSet(
    "dispute",
    Action(
        "accept",
        _("Accept and credit"),
        operations.ACCEPT,
        operations.accept,
        _("The credit note is issued."),
        AcceptDisputeForm,
        place="primary",
    ),
    Action("reject", _("Reject"), operations.REJECT, operations.reject, _TOLD, ReasonForm),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw,
        _("The dispute is withdrawn."),
        intro=_("The line is then to be paid as invoiced."),
    ),
)


def disputes_for(user: User) -> QuerySet[Dispute]:
    return Dispute.visible_to(user).select_related("agreement", "account__payer", "invoice", "line")


class DisputeFilters(SearchFilterSet):
    search_in = ("reference", "invoice__reference", "account__payer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Dispute.Status.choices, empty_label=_("Any status")
    )


class DisputeTable(Table):
    reference = LinkColumn(_("Dispute"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    label = tables.Column(_("About"), order_by="invoice__reference")
    status = StatusColumn(_("Status"))
    opened_on = DayColumn(_("Opened"))
    amount = MoneyColumn(_("Net"))


class DisputesPage(ListPage):
    permission = Permission.VIEW
    title = _("Disputes")
    empty_text = _("A line is disputed on its invoice's page.")
    table_class = DisputeTable
    filterset_class = DisputeFilters

    def get_queryset(self) -> QuerySet[Dispute]:
        return disputes_for(self.user)


class DisputePage(SubjectPage):
    template_name = "billing/dispute.html"
    actions = DISPUTE_ACTIONS
    visible = staticmethod(disputes_for)
