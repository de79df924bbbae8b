from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.orders.ordering.queries import orders_for
from trunkline.sla.tasks import operations, queries
from trunkline.sla.tasks.actions import TASK_ACTIONS
from trunkline.sla.tasks.models import Task
from trunkline.sla.tasks.plans import PlanStep, PlanSteps
from trunkline.sla.tasks.progress import DeliveryProgress
from trunkline.sla.tasks.tables import TaskFilters
from trunkline.sla.tasks.views import planned_product
from trunkline.web.api.inputs import SchemaField, valid_body
from trunkline.web.api.serializers import FigureSerializer, reference_to, url_of
from trunkline.web.api.views import Endpoint


class TaskSerializer(SubjectSerializer):
    url = url_of("task")
    order = reference_to()

    class Meta:
        model = Task
        fields = [
            *SubjectSerializer.COMMON,
            *("order", "number", "name", "team", "days", "status", "assignee"),
            *("is_milestone", "is_customers", "is_visit", "supplier_reference"),
            *("begins_on", "expected_on", "forecast_on", "done_on"),
        ]


class TaskDetailSerializer(SubjectDetails, TaskSerializer):
    waits_for = serializers.ListField(child=serializers.IntegerField(), help_text="By `number`.")

    class Meta(TaskSerializer.Meta):
        fields = [*TaskSerializer.Meta.fields, "waits_for", *SubjectDetails.DETAILS]


class BoardColumnSerializer(serializers.Serializer):
    step = serializers.CharField()
    total = serializers.IntegerField()
    first = TaskSerializer(many=True)


class WorkloadSerializer(serializers.Serializer):
    team = serializers.CharField()
    ready = serializers.IntegerField()
    waiting = serializers.IntegerField()
    unassigned = serializers.IntegerField()
    days = serializers.IntegerField(help_text="The working days that they are planned for.")
    this_week = serializers.IntegerField(help_text="Those that are forecast by Sunday.")


_WHOLE: dict[str, Any] = {"detail": False, "pagination_class": None, "filterset_class": None}


class TaskViewSet(SubjectViewSet):
    """The steps of orders' deliveries."""

    permission = Permission.OVERSEE
    action_set = TASK_ACTIONS
    serializer_class = TaskSerializer
    detail_serializer_class = TaskDetailSerializer
    filterset_class = TaskFilters

    def visible(self) -> QuerySet[Task]:
        return queries.tasks_for(self.user)

    @extend_schema(responses=BoardColumnSerializer(many=True))
    @action(**_WHOLE)
    def board(self, request: Request) -> Response:
        """For each step, the tasks that can be done now."""
        columns = queries.board_of(queries.tasks_left(self.user))
        return Response(
            BoardColumnSerializer(columns, many=True, context={"request": request}).data
        )

    @extend_schema(responses=WorkloadSerializer(many=True))
    @action(**_WHOLE)
    def workload(self, request: Request) -> Response:
        """What is left for each team."""
        teams = queries.workload_of(queries.tasks_left(self.user))
        return Response(WorkloadSerializer(teams, many=True).data)


class MilestoneSerializer(serializers.Serializer):
    name = serializers.CharField(source="label")
    status = serializers.ChoiceField(Task.Status.choices)
    is_customers = serializers.BooleanField()
    forecast_on = serializers.DateField()
    done_on = serializers.DateField(allow_null=True)


class DeliveryProgressSerializer(serializers.Serializer):
    steps = MilestoneSerializer(many=True, help_text="Milestones only, for a customer.")
    forecast_on = serializers.DateField(allow_null=True)
    turn = serializers.ChoiceField(["customer", "provider"], allow_null=True)
    is_in_jeopardy = serializers.BooleanField()
    penalty = FigureSerializer(allow_null=True, help_text="At the forecast. Only for staff.")


class OrderProgress(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=DeliveryProgressSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """How far its delivery has come, when it is expected, and whose turn it is."""
        order = get_object_or_404(orders_for(self.user), reference=reference)
        progress, context = DeliveryProgress.of(order, self.user), {"currency": order.currency}
        return Response(DeliveryProgressSerializer(progress, context=context).data)


class PlanStepsSerializer(serializers.Serializer):
    steps = serializers.ListField(
        child=SchemaField(PlanStep), allow_null=True, help_text="Null for the shipped plan."
    )


class ProductPlanSerializer(serializers.Serializer):
    product = serializers.CharField(source="product.key")
    is_shipped = serializers.BooleanField()
    steps = serializers.ListField(child=SchemaField(PlanStep))

    def to_representation(self, plan: Any) -> Any:
        return super().to_representation(plan._replace(steps=[e.model_dump() for e in plan.steps]))


class DeliveryPlans(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=ProductPlanSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The steps in which each product is delivered."""
        return Response(ProductPlanSerializer(queries.plans_in_use(), many=True).data)


class DeliveryPlanEndpoint(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=ProductPlanSerializer)
    def get(self, request: Request, product: str) -> Response:
        """The steps in which it is delivered."""
        return Response(ProductPlanSerializer(queries.plan_of(planned_product(product))).data)

    @extend_schema(request=PlanStepsSerializer, responses=ProductPlanSerializer)
    def put(self, request: Request, product: str) -> Response:
        """Replace them, for orders that are accepted from now on."""
        key, body = planned_product(product).key, valid_body(PlanStepsSerializer, request)
        steps = None if body["steps"] is None else PlanSteps.parse(body)
        operations.set_plan(actor=self.user, product_key=key, steps=steps)
        return self.get(request, product)
