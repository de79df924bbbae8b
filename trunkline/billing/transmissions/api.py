from functools import partial

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.billing.forms import SellerForm
from trunkline.billing.models import Batch, Transmission
from trunkline.billing.transmissions import views
from trunkline.billing.transmissions.answers import import_answers
from trunkline.billing.transmissions.batches import make_batch
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.openapi.files import file_of
from trunkline.web.api.serializers import RecordSerializer, reference_to, url_of
from trunkline.web.api.views import Download


class TransmissionSerializer(RecordSerializer):
    url = url_of("transmission", "pk")
    document = reference_to()
    issued_on = serializers.DateField(source="document.issued_on")

    class Meta:
        model = Transmission
        fields = [
            "url",
            "document",
            "issued_on",
            "provider",
            "status",
            "identifier",
            "rejection",
            "due_on",
            "is_offline",
        ]


class ImportedAnswersSerializer(serializers.Serializer):
    new = serializers.IntegerField()


class TransmissionViewSet(ScopedViewSet):
    """How far each e-invoice has got. One answer is recorded with an action of its invoice."""

    permission = Permission.OVERSEE
    write_permission = Permission.BILL
    serializer_class = TransmissionSerializer
    filterset_class = views.TransmissionFilters

    def visible(self) -> QuerySet[Transmission]:
        return views.transmissions_for(self.user)

    @extend_schema(request=serializer_for(views.AnswersForm), responses=ImportedAnswersSerializer)
    @action(["post"], detail=False, url_path="import", url_name="import")
    def import_file(self, request: Request) -> Response:
        """Record the answers in a file: all rows or none."""
        form = valid_form(request, partial(views.AnswersForm, user=self.user))
        return Response({"new": import_answers(actor=self.user, **form.cleaned_data)})


class BatchSerializer(RecordSerializer):
    url = url_of("batch", "pk")
    zip = serializers.HyperlinkedIdentityField("api:batch-zip")
    size = serializers.IntegerField()

    class Meta:
        model = Batch
        fields = ["url", "id", "zip", "provider", "created_at", "size"]


class BatchViewSet(ScopedViewSet):
    """E-invoices that were handed to the intermediary together."""

    permission = Permission.OVERSEE
    serializer_class = BatchSerializer
    filterset_class = views.BatchFilters

    def visible(self) -> QuerySet[Batch]:
        return views.batches_for(self.user)

    @extend_schema(request=serializer_for(SellerForm))
    def create(self, request: Request) -> Response:
        """Of the e-invoices that wait, oldest first and at most 500."""
        form = valid_form(request, partial(SellerForm, user=self.user))
        return self.show(make_batch(actor=self.user, **form.cleaned_data), status.HTTP_201_CREATED)


class BatchZip(Download):
    permission = Permission.OVERSEE

    @extend_schema(responses=file_of("application/zip"))
    def get(self, request: Request, pk: int) -> FileResponse:
        """The files for the intermediary."""
        return views.batch_download(get_object_or_404(views.batches_for(self.user), pk=pk))
