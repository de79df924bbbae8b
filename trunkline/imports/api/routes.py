from contextlib import nullcontext
from functools import partial

from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.models import Customer
from trunkline.accounts.roles import Permission
from trunkline.activity.api.keying_in import as_sent, with_receipt
from trunkline.imports import operations
from trunkline.imports.api.serializers import (
    ImportDetailSerializer,
    ImportKindSerializer,
    ImportSerializer,
)
from trunkline.imports.archives import archive_download
from trunkline.imports.downloads import problems_download, template_download
from trunkline.imports.forms import ImportAnswerForm, ImportRequestForm
from trunkline.imports.importers import importers_for
from trunkline.imports.models import Import
from trunkline.imports.views import ImportFileFilters, importer_named, imports_for
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.openapi.files import CSV, XLSX, file_of
from trunkline.web.api.views import Download, Endpoint


class ImportViewSet(ScopedViewSet):
    """Spreadsheets on their way in. Ask again while the status is `checking` or `importing`."""

    permission = Permission.IMPORT
    serializer_class = ImportSerializer
    detail_serializer_class = ImportDetailSerializer
    filterset_class = ImportFileFilters

    def visible(self) -> QuerySet[Import]:
        return imports_for(self.user)

    @extend_schema(request=serializer_for(ImportAnswerForm))
    @action(["post"], detail=True)
    def answer(self, request: Request, pk: str) -> Response:
        """Settle the `question` of a file that can be read in two ways."""
        job = self.get_object()
        form = valid_form(request, partial(ImportAnswerForm, job=job))
        operations.answer_import(actor=self.user, job=job, **form.cleaned_data)
        return self.show(job)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Import it, as its `report` says."""
        operations.confirm_import(actor=self.user, job=(job := self.get_object()))
        return self.show(job)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def discard(self, request: Request, pk: str) -> Response:
        """Leave it unimported."""
        operations.discard_import(actor=self.user, job=(job := self.get_object()))
        return self.show(job)


class ImportKinds(Endpoint):
    permission = Permission.IMPORT

    @extend_schema(responses=ImportKindSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What you can import, with the columns of each kind."""
        return Response(ImportKindSerializer(importers_for(self.user), many=True).data)


class ImportUpload(Endpoint):
    permission = Permission.IMPORT

    @extend_schema(
        request=with_receipt(serializer_for(ImportRequestForm)),
        responses={201: ImportDetailSerializer},
    )
    def post(self, request: Request, kind: str) -> Response:
        """Send a file. A job checks it, and the import's `report` then says what it would do."""
        importer = importer_named(kind, self.user)
        with as_sent(request) if importer.permission == Permission.ORDER else nullcontext():
            form = valid_form(
                request, partial(ImportRequestForm, user=self.user, importer=importer)
            )
            job = operations.start_import(actor=self.user, importer=importer, **form.cleaned_data)
        shown = ImportDetailSerializer(job, context={"request": request})
        return Response(shown.data, status.HTTP_201_CREATED)


class ImportTemplate(Download):
    permission = Permission.IMPORT

    @extend_schema(responses=file_of(XLSX))
    def get(self, request: Request, kind: str) -> HttpResponseBase:
        """A workbook to fill in."""
        return template_download(importer_named(kind, self.user))


class ImportProblems(Download):
    permission = Permission.IMPORT

    @extend_schema(responses=file_of(CSV))
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """Every problem, with its sheet, line and column."""
        return problems_download(get_object_or_404(imports_for(self.user), pk=pk))


class CustomerArchive(Download):
    permission = Permission.ADMINISTER
    to_hand_on = False

    @extend_schema(responses=file_of("application/zip"))
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """What is kept about one customer: a CSV file for each table, and their documents.

        The form to hand on leaves out private notes, personal calls and all else that is staff's.
        """
        customer = get_object_or_404(Customer.visible_to(self.user), pk=pk)
        return archive_download(actor=self.user, customer=customer, to_hand_on=self.to_hand_on)


viewsets = [("imports", ImportViewSet, "import")]
urlpatterns = [
    path("import-kinds/", ImportKinds.as_view(), name="import-kind-list"),
    path("import-kinds/<str:kind>/imports/", ImportUpload.as_view(), name="import-add"),
    path(
        "import-kinds/<str:kind>/template/", ImportTemplate.as_view(), name="import-kind-template"
    ),
    path("imports/<int:pk>/problems/", ImportProblems.as_view(), name="import-problems"),
    path("customers/<int:pk>/export/", CustomerArchive.as_view(), name="customer-export"),
    path(
        "customers/<int:pk>/export/to-hand-on/",
        CustomerArchive.as_view(to_hand_on=True),
        name="customer-export-to-hand-on",
    ),
]
