from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from trunkline.accounts.roles import Permission
from trunkline.activity.api.jobs import JobViewSet
from trunkline.activity.models import Attachment, Printout
from trunkline.activity.notifications.api import NotificationViewSet
from trunkline.activity.views import attachment_response, printout_response
from trunkline.web.api.views import Download


class PrintoutViewSet(Download, ViewSet):
    permission = Permission.ENTER
    queryset = Printout.objects.none()

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, pk: str) -> FileResponse:
        """An order form, delivery report or other PDF of ours."""
        return printout_response(get_object_or_404(Printout.visible_to(self.user), pk=pk))


class AttachmentViewSet(Download, ViewSet):
    permission = Permission.ENTER
    queryset = Attachment.objects.none()

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, pk: str) -> FileResponse:
        """A file that someone attached."""
        return attachment_response(get_object_or_404(Attachment.visible_to(self.user), pk=pk))


viewsets = [
    ("jobs", JobViewSet, "job"),
    ("printouts", PrintoutViewSet, "printout"),
    ("attachments", AttachmentViewSet, "attachment"),
    ("notifications", NotificationViewSet, "notification"),
]
