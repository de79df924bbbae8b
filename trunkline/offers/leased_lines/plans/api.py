from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.activity.api.keying_in import customers_step, with_receipt
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.core.errors import InvalidInput
from trunkline.offers.leased_lines.agreements import LeasedLineForm
from trunkline.offers.leased_lines.models import AnnualPlan, Commitment
from trunkline.offers.leased_lines.plans.actions import PLAN_ACTIONS
from trunkline.offers.leased_lines.plans.commitments import file_commitment
from trunkline.offers.leased_lines.plans.operations import file_plan
from trunkline.offers.leased_lines.plans.queries import plans_for, standings_of
from trunkline.offers.leased_lines.plans.schemas import (
    CommitmentRow,
    CommitmentRows,
    PlanRow,
    PlanRows,
)
from trunkline.offers.leased_lines.plans.views import PlanFilters
from trunkline.web.api.inputs import SchemaField, valid_body
from trunkline.web.api.serializers import DecimalString, RecordSerializer, StepSerializer, url_of


class PlanFilingSerializer(serializers.Serializer):
    agreement = serializers.IntegerField(required=False, help_text="Only if you have several.")
    rows = serializers.ListField(child=SchemaField(PlanRow), default=list)


class CommitmentFilingSerializer(serializers.Serializer):
    rows = serializers.ListField(child=SchemaField(CommitmentRow), default=list)
    may_replace = serializers.BooleanField(
        default=True, help_text="If false, a quarter that has a PCT already is refused."
    )


class PctSerializer(RecordSerializer):
    rows = serializers.ListField(child=SchemaField(CommitmentRow))

    class Meta:
        model = Commitment
        fields = ["quarter", "filed_on", "drafted_on", "rows"]


class SpeedStandingSerializer(serializers.Serializer):
    speed = serializers.CharField()
    planned = serializers.IntegerField()
    committed = serializers.IntegerField()
    ordered = serializers.IntegerField()
    lower_limit = serializers.IntegerField(source="settlement.lower_limit")
    upper_limit = serializers.IntegerField(source="settlement.upper_limit")
    fee = DecimalString(source="settlement.fee")
    explanation = StepSerializer(source="settlement.steps", many=True)


class AnnualPlanSerializer(SubjectSerializer):
    url = url_of("plan")

    class Meta:
        model = AnnualPlan
        fields = [
            *SubjectSerializer.COMMON,
            "status",
            "year",
            "filed_on",
            "answer_due_on",
            "concerns",
            "fee",
        ]


class AnnualPlanDetailSerializer(SubjectDetails, AnnualPlanSerializer):
    rows = serializers.ListField(child=SchemaField(PlanRow))
    commitments = PctSerializer(many=True)
    standings = serializers.SerializerMethodField()

    class Meta(AnnualPlanSerializer.Meta):
        fields = [
            *AnnualPlanSerializer.Meta.fields,
            "rows",
            "commitments",
            "standings",
            *SubjectDetails.DETAILS,
        ]

    @extend_schema_field(SpeedStandingSerializer(many=True))
    def get_standings(self, plan: AnnualPlan) -> object:
        return SpeedStandingSerializer(standings_of(plan).values(), many=True).data


class AnnualPlanViewSet(SubjectViewSet):
    """Annual plans (PA) of leased lines, with their quarterly commitments (PCT)."""

    action_set = PLAN_ACTIONS
    serializer_class = AnnualPlanSerializer
    detail_serializer_class = AnnualPlanDetailSerializer
    filterset_class = PlanFilters

    def visible(self) -> QuerySet[AnnualPlan]:
        return plans_for(self.user)

    @extend_schema(
        request=with_receipt(PlanFilingSerializer), responses={201: AnnualPlanDetailSerializer}
    )
    @customers_step
    def create(self, request: Request) -> Response:
        """File next year's plan, or replace it."""
        body = valid_body(PlanFilingSerializer, request)
        agreements = LeasedLineForm(user=self.user).agreements
        chosen = [each for each in agreements if body.get("agreement") in (None, each.pk)]
        if len(chosen) != 1:
            raise InvalidInput(
                _("Name one of your agreements for leased lines."), field="agreement"
            )
        rows = PlanRows.parse({"rows": body["rows"]})
        return self.show(
            file_plan(actor=self.user, agreement=chosen[0], rows=rows), status.HTTP_201_CREATED
        )

    @extend_schema(request=with_receipt(CommitmentFilingSerializer))
    @action(["post"], detail=True)
    @customers_step
    def commit(self, request: Request, reference: str) -> Response:
        """File the PCT of one quarter, or replace it."""
        plan = self.get_object()
        body = valid_body(CommitmentFilingSerializer, request)
        rows = CommitmentRows.parse({"rows": body["rows"]})
        file_commitment(actor=self.user, plan=plan, rows=rows, may_replace=body["may_replace"])
        return self.show(plan)
