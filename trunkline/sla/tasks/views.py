from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.queries import revisions
from trunkline.accounts.roles import Permission
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.orders.products.registry import Orderable
from trunkline.sla.tasks import operations, queries
from trunkline.sla.tasks.actions import TASK_ACTIONS
from trunkline.sla.tasks.models import DeliveryPlan, Task
from trunkline.sla.tasks.plans import PlanSteps
from trunkline.sla.tasks.tables import TaskFilters, TaskTable
from trunkline.web.pages import FormPage, ListPage, Page
from trunkline.web.schema_forms import SchemaForm


class TasksPage(ListPage):
    permission = Permission.OVERSEE
    title = _("Tasks")
    intro = _("What is left to do for open orders, the most pressing first.")
    empty_text = _("An order gets its tasks when it is accepted.")
    table_class = TaskTable
    filterset_class = TaskFilters
    for_ticked = bulk_links("task", TASK_ACTIONS)

    def get_queryset(self) -> QuerySet[Task]:
        if self.request.GET.get("status"):
            return queries.tasks_for(self.user).order_by("-order", "number")
        return queries.tasks_left(self.user)


class TaskBoardPage(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest) -> HttpResponse:
        context = {
            "columns": queries.board_of(queries.tasks_left(self.user)),
        }
        return render(request, "sla/task_board.html", context)


class WorkloadPage(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest) -> HttpResponse:
        context = {
            "teams": queries.workload_of(queries.tasks_left(self.user)),
        }
        return render(request, "sla/workload.html", context)


class TaskPage(SubjectPage):
    permission = Permission.OVERSEE
    template_name = "sla/task.html"
    actions = TASK_ACTIONS
    visible = staticmethod(queries.tasks_for)

    def get_context(self, subject: Task) -> dict[str, Any]:
        return {"earlier": subject.order.tasks.filter(number__in=subject.waits_for)}


def planned_product(key: str) -> Orderable:
    for product in queries.planned_products():
        if product.key == key:
            return product
    raise Http404


class DeliveryPlansPage(Page):
    permission = Permission.ADMINISTER

    def get(self, request: HttpRequest) -> HttpResponse:
        context = {"plans": queries.plans_in_use()}
        return render(request, "sla/delivery_plans.html", context)


class DeliveryPlanPage(FormPage):
    permission = Permission.ADMINISTER
    template_name = "sla/delivery_plan.html"

    @cached_property
    def plan(self) -> queries.ProductPlan:
        return queries.plan_of(planned_product(self.kwargs["product"]))

    def edited(self) -> DeliveryPlan | None:
        return DeliveryPlan.objects.filter(product_key=self.plan.product.key).first()

    def get_form(self, **submitted: Any) -> SchemaForm:
        steps = queries.plan_of(self.plan.product).steps
        values = {"steps": [step.shown().model_dump() for step in steps]}
        return SchemaForm(PlanSteps, submitted.get("data"), values=values)

    def get_context(self) -> dict[str, Any]:
        record = self.edited()
        return {"plan": self.plan, "revisions": revisions(record) if record else []}

    def perform(self, form: SchemaForm) -> str:
        steps = None if "shipped" in self.request.POST else PlanSteps.parse(form.values())
        operations.set_plan(actor=self.user, product_key=self.plan.product.key, steps=steps)
        return reverse("delivery-plan-list")
