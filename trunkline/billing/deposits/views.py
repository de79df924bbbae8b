from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.billing.deposits.actions import DEPOSIT_ACTIONS
from trunkline.billing.deposits.forms import DepositForm
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.models import Deposit
from trunkline.billing.queries import deposits_for
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link, ListPage
from trunkline.web.tables import DayColumn, LinkColumn, MoneyColumn, StatusColumn, Table


class DepositFilters(SearchFilterSet):
    search_in = ("reference", "agreement__reference", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Deposit.Status.choices, empty_label=_("Any status")
    )


class DepositTable(Table):
    reference = LinkColumn(_("Deposit"))
    customer = tables.Column(_("Customer"), order_by="agreement__customer__name")
    status = StatusColumn(_("Status"))
    due_on = DayColumn(_("Due"))
    required = MoneyColumn(_("Required"))
    held = MoneyColumn(_("Held"))


class DepositsPage(ListPage):
    permission = Permission.VIEW
    title = _("Deposits")
    empty_text = _("No deposit has been asked for.")
    table_class = DepositTable
    filterset_class = DepositFilters
    links = (Link(_("Ask for a deposit"), "deposit-add", Permission.BILL),)

    def get_queryset(self) -> QuerySet[Deposit]:
        return deposits_for(self.user)


class AskForDepositPage(FormPage):
    permission = Permission.BILL
    title = submit_label = _("Ask for a deposit")
    intro = _("While it is overdue, the customer can order nothing more.")
    done_message = _("The customer has been told.")

    def get_form(self, **submitted: Any) -> DepositForm:
        return DepositForm(user=self.user, **submitted)

    def perform(self, form: DepositForm) -> str:
        return ask_for_deposit(actor=self.user, **form.cleaned_data).get_absolute_url()


class DepositPage(SubjectPage):
    template_name = "billing/deposit.html"
    actions = DEPOSIT_ACTIONS
    visible = staticmethod(deposits_for)
