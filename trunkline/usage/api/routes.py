from functools import partial

from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.roles import Permission
from trunkline.activity.api.serializers import SubjectDetails, SubjectSerializer
from trunkline.activity.api.viewsets import SubjectViewSet
from trunkline.usage.actions import IMPORT_ACTIONS, UploadForm, imports_for
from trunkline.usage.meters.api import MeteredMonthViewSet, ServiceSamples
from trunkline.usage.models import UsageImport
from trunkline.usage.operations import upload_usage
from trunkline.usage.views import ImportFilters, rejections_response
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import StepSerializer, url_of
from trunkline.web.api.views import Download


class UsageImportSerializer(SubjectSerializer):
    url = url_of("usage-import")

    class Meta:
        model = UsageImport
        fields = [
            *SubjectSerializer.COMMON,
            "status",
            "side",
            "filename",
            "uploaded_at",
            "percent_done",
            "problem",
            "months",
            "records",
            "duplicates",
            "rejected",
        ]


class UsageImportDetailSerializer(SubjectDetails, UsageImportSerializer):
    uncounted = StepSerializer(many=True)

    class Meta(UsageImportSerializer.Meta):
        fields = [
            *UsageImportSerializer.Meta.fields,
            "sample",
            "uncounted",
            *SubjectDetails.DETAILS,
        ]


class UsageImportViewSet(SubjectViewSet):
    """Files of call or data records. A job reads each; ask again until its status moves on."""

    action_set = IMPORT_ACTIONS
    serializer_class = UsageImportSerializer
    detail_serializer_class = UsageImportDetailSerializer
    filterset_class = ImportFilters

    def visible(self) -> QuerySet[UsageImport]:
        return imports_for(self.user)

    @extend_schema(request=serializer_for(UploadForm))
    def create(self, request: Request) -> Response:
        authorize(self.user, Permission.UPLOAD_USAGE)
        form = valid_form(request, partial(UploadForm, user=self.user))
        return self.show(
            upload_usage(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED
        )


class RejectedRows(Download):
    permission = Permission.VIEW

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.BINARY})
    def get(self, request: Request, reference: str) -> FileResponse:
        """The line and reason of each row that was rejected."""
        return rejections_response(self.user, reference)


viewsets = [
    ("usage-files", UsageImportViewSet, "usage-import"),
    ("metered-months", MeteredMonthViewSet, "metered-month"),
]
urlpatterns = [
    path("services/<str:reference>/samples/", ServiceSamples.as_view(), name="service-samples"),
    path(
        "usage-files/<str:reference>/rejected/",
        RejectedRows.as_view(),
        name="usage-import-rejected",
    ),
]
