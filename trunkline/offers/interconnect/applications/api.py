from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.offers.interconnect.applications.actions import APPLICATION_ACTIONS, applications_for
from trunkline.offers.interconnect.applications.applicant_operations import (
    save_answers,
    start_application,
    still_missing,
)
from trunkline.offers.interconnect.applications.forms import StartForm
from trunkline.offers.interconnect.applications.views import ApplicationFilters, wniosek_pdf
from trunkline.offers.interconnect.models import Application
from trunkline.offers.interconnect.schemas import Wniosek
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.inputs import SchemaField, valid_body
from trunkline.web.api.serializers import PricedLineSerializer, reference_to, url_of
from trunkline.web.api.views import Download


class WniosekAnswersSerializer(serializers.Serializer):
    answers = SchemaField(Wniosek, is_draft=True)


class ApplicationSerializer(SubjectSerializer):
    url = url_of("application")
    order = reference_to(allow_null=True)

    class Meta:
        model = Application
        fields = [*SubjectSerializer.COMMON, "status", "filed_on", "order", "assignee"]


class ApplicationDetailSerializer(SubjectDetails, ApplicationSerializer):
    answers = serializers.DictField(help_text="As they were sent.")
    missing = serializers.SerializerMethodField()
    lines = PricedLineSerializer(many=True)

    class Meta(ApplicationSerializer.Meta):
        fields = [
            *ApplicationSerializer.Meta.fields,
            "answers",
            "documents",
            "missing",
            "question",
            "terms",
            "lines",
            *SubjectDetails.DETAILS,
        ]

    def get_missing(self, application: Application) -> dict[str, str]:
        return still_missing(application) if application.is_editable else {}


class ApplicationViewSet(SubjectViewSet):
    """Requests for interconnection. `missing` says what must be added before filing."""

    permission = Permission.ENTER
    action_set = APPLICATION_ACTIONS
    serializer_class = ApplicationSerializer
    detail_serializer_class = ApplicationDetailSerializer
    filterset_class = ApplicationFilters

    def visible(self) -> QuerySet[Application]:
        return applications_for(self.user).select_related("order")

    @extend_schema(request=serializer_for(StartForm))
    def create(self, request: Request) -> Response:
        authorize(self.user, Permission.APPLY)
        form = valid_form(request, StartForm)
        return self.show(
            start_application(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )

    @extend_schema(request=WniosekAnswersSerializer)
    def update(self, request: Request, reference: str) -> Response:
        """Replace the answers. They may be incomplete."""
        application = self.get_object()
        authorize(self.user, Permission.APPLY)
        save_answers(
            actor=self.user,
            application=application,
            **valid_body(WniosekAnswersSerializer, request),
        )
        return self.show(application)


class ApplicationPdf(Download):
    permission = Permission.ENTER

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Request, reference: str) -> FileResponse:
        """The wniosek as it stands."""
        return wniosek_pdf(self.user, reference)
