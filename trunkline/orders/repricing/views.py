from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.records import RecordKind
from trunkline.accounts.roles import Permission
from trunkline.activity.actions import Action, ActionSet, ReasonForm
from trunkline.activity.views import SubjectPage
from trunkline.core.money import total
from trunkline.orders.models import Repricing
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.orders.repricing import operations
from trunkline.orders.repricing.forms import IndexValueForm, RepricingForm
from trunkline.orders.repricing.previews import RepricingPreview, preview_repricing
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link, ListPage, PreviewPage
from trunkline.web.tables import DayColumn, LinkColumn, NumberColumn, StatusColumn, Table

REPRICING_ACTIONS = ActionSet(
    "repricing",
    Action(
        "withdraw",
        _("Withdraw"),
        operations.WITHDRAW,
        operations.withdraw_repricing,
        _("The customer has been told."),
        ReasonForm,
        intro=_("As if it had never been: the next run takes back what was billed of it."),
        is_destructive=True,
    ),
)


def repricings_for(user: User) -> QuerySet[Repricing]:
    return Repricing.visible_to(user).select_related("agreement__customer", "price_list")


class RepricingFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name", "reason")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Repricing.Status.choices, empty_label=_("Any status")
    )


class RepricingTable(Table):
    reference = LinkColumn(_("Number"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    first_day = DayColumn(_("First day"))
    status = StatusColumn(_("Status"))


class RepricingsPage(ListPage):
    permission = Permission.VIEW
    title = _("Repricing")
    intro = _("Letters that change the prices of running services.")
    table_class = RepricingTable
    filterset_class = RepricingFilters
    links = (Link(_("Reprice services"), "repricing-add", Permission.SELL),)

    def get_queryset(self) -> QuerySet[Repricing]:
        return repricings_for(self.user)


class AddRepricingPage(PreviewPage):
    permission = Permission.SELL
    template_name = "orders/repricing_form.html"
    title = _("Reprice services")
    intro = _("Each agreement's page says whether its services may be repriced, and the notice.")
    confirm_label = _("Send the letters")
    done_message = _("The letters are on their way.")

    def get_form(self, **submitted: Any) -> RepricingForm:
        linked = self.request.GET
        initial = {"agreements": linked.getlist("agreements"), "services": linked.get("services")}
        return RepricingForm(user=self.user, initial=initial, **submitted)

    def preview(self, form: RepricingForm) -> list[RepricingPreview]:
        return preview_repricing(form.request)

    def perform(self, form: RepricingForm) -> str:
        first, *others = operations.announce_repricing(actor=self.user, request=form.request)
        return reverse("repricing-list") if others else first.get_absolute_url()


class RepricingPage(SubjectPage):
    template_name = "orders/repricing.html"
    actions = REPRICING_ACTIONS
    visible = staticmethod(repricings_for)

    def get_context(self, subject: Repricing) -> dict[str, Any]:
        rows = list(subject.rows.select_related("service"))
        names = ("monthly_before", "monthly_after")
        totals = {name: total(getattr(row, name) for row in rows) for name in names}
        return {"rows": rows, "totals": totals}


class IndexValueTable(Table):
    name = LinkColumn(_("Index"))
    month = tables.DateColumn(format="F Y", verbose_name=_("Month"))
    value = NumberColumn(_("Value"))


INDEX_VALUES = RecordKind(
    name="index-value",
    title=_("Indexes"),
    intro=_("The monthly values by which services can be repriced, such as consumer prices."),
    add_label=_("Add a value"),
    form=IndexValueForm,
    table=IndexValueTable,
    search_in=("name",),
)
