from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import KeyedInPage
from trunkline.activity.views import SubjectPage
from trunkline.core import formatting
from trunkline.imports.importers import import_link
from trunkline.offers.leased_lines.agreements import LeasedLineForm
from trunkline.offers.leased_lines.models import AnnualPlan
from trunkline.offers.leased_lines.plans.actions import PLAN_ACTIONS
from trunkline.offers.leased_lines.plans.commitments import file_commitment, open_months
from trunkline.offers.leased_lines.plans.operations import IN_FORCE, file_plan
from trunkline.offers.leased_lines.plans.queries import plans_for, shortfall_fee, standings_of
from trunkline.offers.leased_lines.plans.schemas import CommitmentRows, PlanRows
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import Link, ListPage
from trunkline.web.schema_forms import MAX_ROWS, SchemaForm
from trunkline.web.tables import (
    DayColumn,
    LinkColumn,
    MoneyColumn,
    NumberColumn,
    StatusColumn,
    Table,
)


class PlanFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=AnnualPlan.Status.choices, empty_label=_("Any status")
    )


class PlanTable(Table):
    reference = LinkColumn(_("Plan"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), order_by="year")
    circuits = NumberColumn(_("Circuits"), orderable=False)
    status = StatusColumn(_("Status"))
    answer_due_on = DayColumn(_("Answer by"))
    fee = MoneyColumn(_("Shortfall fee"))


class PlansPage(ListPage):
    permission = Permission.VIEW
    title = _("Annual plans")
    intro = _(
        "Plan next year's circuits of 2 Mbit/s and more, for cheaper activation and faster"
        " delivery (§1.3)."
    )
    empty_text = _("No plan has been filed.")
    table_class = PlanTable
    filterset_class = PlanFilters
    links = (Link(_("File next year's plan"), "plan-add", Permission.ORDER),)

    def get_queryset(self) -> QuerySet[AnnualPlan]:
        return plans_for(self.user)


class PlanPage(SubjectPage):
    template_name = "leased_lines/plan.html"
    actions = PLAN_ACTIONS
    visible = staticmethod(plans_for)

    def get_context(self, subject: AnnualPlan) -> dict[str, Any]:
        standings, is_in_force = standings_of(subject).values(), subject.status in IN_FORCE
        return {
            "standings": standings,
            "fee": shortfall_fee(standings),
            "rows": PlanRows.parse({"rows": subject.rows}).rows,
            "commitments": [
                (each, CommitmentRows.parse({"rows": each.rows}).rows)
                for each in subject.commitments.all()
            ],
            "can_revise": is_in_force and not subject.has_begun,
            "can_commit": is_in_force and open_months(subject),
        }


class _RowsPage(KeyedInPage):
    template_name = "leased_lines/rows.html"
    done_message = _("The provider has been told.")
    from_file: Link


class FilePlanPage(_RowsPage):
    title = submit_label = _("File next year's plan")
    intro = _(
        "Ordering too few of these circuits has a fee."
        " Until the year begins, you can file again or withdraw."
    )
    from_file = import_link("annual_plan", Permission.ORDER)

    def edited(self) -> Agreement | None:
        """Filing again replaces the plan, which is guarded by its agreement's lock."""
        filed = self._filed()
        return filed.agreement if filed else None

    def _filed(self) -> AnnualPlan | None:
        return plans_for(self.user).filter(status__in=IN_FORCE).first()

    def get_form(self, **submitted: Any) -> SchemaForm:
        head, filed = LeasedLineForm(user=self.user), self._filed()
        rows = filed.rows if filed and not filed.has_begun and len(filed.rows) < MAX_ROWS else []
        form = SchemaForm(PlanRows, submitted.get("data"), values={"rows": rows})
        form.fields.update(head.fields)
        return form

    def perform(self, form: SchemaForm) -> str:
        rows = PlanRows.parse(form.values())
        return file_plan(
            actor=self.user, agreement=form.cleaned_data["agreement"], rows=rows
        ).get_absolute_url()


class FileCommitmentPage(_RowsPage):
    title = submit_label = _("File a PCT")
    intro = _("The circuits that you commit to order in each month of one quarter.")
    from_file = import_link("pct", Permission.ORDER)

    @cached_property
    def plan(self) -> AnnualPlan:
        return get_object_or_404(plans_for(self.user), reference=self.kwargs["reference"])

    def get_form(self, **submitted: Any) -> SchemaForm:
        months = [
            (f"{month.first:%Y-%m}", formatting.month(month.first))
            for month in open_months(self.plan)
        ]
        speeds = [(speed.value, speed.label) for speed in self.plan.speeds]
        form = SchemaForm(
            CommitmentRows,
            submitted.get("data"),
            options={
                "rows.*.month": [("", _("Choose…")), *months],
                "rows.*.speed": [("", _("Choose…")), *speeds],
            },
        )
        if replaceable := self.plan.commitments.filter(drafted_on=None):
            hint = _("A quarter has one PCT. Filed so far, with their circuits: %(filed)s.")
            filed = ", ".join(f"{each} ({each.circuits})" for each in replaceable)
            form.fields["may_replace"] = forms.BooleanField(
                label=_("Replace all the rows that are filed for the same quarter"),
                help_text=hint % {"filed": filed},
                required=False,
            )
        return form

    def perform(self, form: SchemaForm) -> str:
        rows = CommitmentRows.parse(form.values())
        may_replace = form.cleaned_data.get("may_replace", False)
        file_commitment(actor=self.user, plan=self.plan, rows=rows, may_replace=may_replace)
        return self.plan.get_absolute_url()
