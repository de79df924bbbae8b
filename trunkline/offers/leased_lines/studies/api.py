from functools import partial

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.activity.api.keying_in import customers_step, with_receipt
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.leased_lines.models import Study
from trunkline.offers.leased_lines.studies.actions import STUDY_ACTIONS, StudyForm
from trunkline.offers.leased_lines.studies.operations import request_study
from trunkline.offers.leased_lines.studies.queries import studies_for
from trunkline.offers.leased_lines.studies.views import StudyFilters
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import url_of


class StudySerializer(SubjectSerializer):
    url = url_of("study")

    class Meta:
        model = Study
        fields = [
            *SubjectSerializer.COMMON,
            "kind",
            "status",
            "speed",
            "count",
            "description",
            "requested_on",
            "due_on",
            "findings",
            "delivery_days",
            "valid_until",
        ]


class StudyDetailSerializer(SubjectDetails, StudySerializer):
    orders = serializers.StringRelatedField(many=True)  # type: ignore[var-annotated]

    class Meta(StudySerializer.Meta):
        fields = [*StudySerializer.Meta.fields, "orders", *SubjectDetails.DETAILS]


class StudyViewSet(SubjectViewSet):
    """Feasibility studies for leased lines. An order names one in its `study`."""

    action_set = STUDY_ACTIONS
    serializer_class = StudySerializer
    detail_serializer_class = StudyDetailSerializer
    filterset_class = StudyFilters

    def visible(self) -> QuerySet[Study]:
        return studies_for(self.user)

    @extend_schema(
        request=with_receipt(serializer_for(StudyForm)), responses={201: StudyDetailSerializer}
    )
    @customers_step
    def create(self, request: Request) -> Response:
        form = valid_form(request, partial(StudyForm, user=self.user))
        return self.show(
            request_study(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )
