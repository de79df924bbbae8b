from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.activity.views import SubjectPage
from trunkline.billing.adjustments import operations
from trunkline.billing.adjustments.forms import AdjustmentForm, CorrectChargeForm, EndDiscountForm
from trunkline.billing.models import Adjustment
from trunkline.billing.pages import TabPage
from trunkline.billing.queries import invoices_of_item
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link
from trunkline.web.tables import LinkColumn, StatusColumn, Table

_TOLD = _("The customer has been told.")
ADJUSTMENT_ACTIONS = ActionSet(
    "adjustment",
    Action("end", _("Set its end"), operations.END, operations.end, _TOLD, EndDiscountForm),
    Action(
        "correct",
        _("Correct"),
        operations.CORRECT,
        operations.correct,
        _TOLD,
        CorrectChargeForm,
        intro=_(
            "It holds from the start, and the next run bills or credits the difference. For a new"
            " price from some day on, end this charge and add another."
        ),
    ),
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw,
        _TOLD,
        ReasonForm,
        intro=_("As if it had never been: the next run takes back what was billed of it."),
        is_destructive=True,
    ),
)


def adjustments_for(user: User) -> QuerySet[Adjustment]:
    return Adjustment.visible_to(user).select_related("agreement", "account__payer")


class AdjustmentFilters(SearchFilterSet):
    search_in = ("reference", "account__payer__name", "description", "item_reference")
    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Adjustment.Kind.choices, empty_label=_("Any kind")
    )


class AdjustmentTable(Table):
    reference = LinkColumn(_("Number"))
    customer = tables.Column(_("Customer"), order_by="account__payer__name")
    kind = tables.Column(_("Kind"))
    description = tables.Column(_("Description"))
    terms = tables.Column(_("Terms"), empty_values=(), order_by="first_day")
    status = StatusColumn(_("Status"))

    def render_terms(self, record: Adjustment) -> str:
        return str(operations.terms_of(record))


class AdjustmentsPage(TabPage):
    permission = Permission.VIEW
    title = _("Charges and discounts")
    intro = _("What was agreed outside the price list, each with its reason.")
    table_class = AdjustmentTable
    filterset_class = AdjustmentFilters
    links = (Link(_("Add a charge or discount"), "adjustment-add", Permission.BILL),)

    def get_queryset(self) -> QuerySet[Adjustment]:
        return adjustments_for(self.user)


class AddAdjustmentPage(FormPage):
    permission = Permission.BILL
    title = _("Add a charge or discount")
    done_message = _TOLD

    def get_form(self, **submitted: Any) -> AdjustmentForm:
        return AdjustmentForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def perform(self, form: AdjustmentForm) -> str:
        return operations.add_adjustment(actor=self.user, **form.cleaned_data).get_absolute_url()


class AdjustmentPage(SubjectPage):
    template_name = "billing/adjustment.html"
    actions = ADJUSTMENT_ACTIONS
    visible = staticmethod(adjustments_for)

    def get_context(self, subject: Adjustment) -> dict[str, Any]:
        return {
            "terms": operations.terms_of(subject),
            "invoices": invoices_of_item(subject.reference, self.user),
        }
