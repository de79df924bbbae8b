from datetime import datetime
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer, User
from trunkline.accounts.roles import Permission
from trunkline.activity.keying_in import KeyedInPage, is_keying_in
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, Refusal
from trunkline.imports import operations
from trunkline.imports.archives import archive_download
from trunkline.imports.downloads import problems_download, template_download
from trunkline.imports.forms import ImportAnswerForm, ImportForm
from trunkline.imports.importers import Importer, importers_for, importers_shown_to
from trunkline.imports.models import Import
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import ListPage, Page
from trunkline.web.tables import NO_WRAP, LinkColumn, StatusColumn, Table

PROBLEMS_SHOWN = 200


def imports_for(user: User) -> QuerySet[Import]:
    return Import.visible_to(user).select_related("uploaded_by").defer("problem_rows")


def importer_named(key: str, user: User) -> Importer:
    for importer in importers_for(user):
        if importer.key == key:
            return importer
    raise Http404


class ImportFileFilters(SearchFilterSet):
    search_in = ("filename", "kind", "uploaded_by__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Import.Status.choices, empty_label=_("Any status")
    )


class ImportTable(Table):
    filename = LinkColumn(_("File"), attrs={})
    kind = tables.Column(_("What"), accessor="importer__title", order_by="kind")
    status = StatusColumn(_("Status"))
    report = tables.Column(_("Rows"), orderable=False)
    uploaded_by = tables.Column(_("By"), order_by="uploaded_by__name")
    uploaded_at = tables.Column(_("Received"), attrs=NO_WRAP)

    def render_uploaded_at(self, value: datetime) -> str:
        return formatting.moment(value)

    def value_uploaded_at(self, value: datetime) -> datetime:
        return value


class ImportsPage(ListPage):
    permission = Permission.IMPORT
    template_name = "imports/list.html"
    title = _("Imports")
    intro = _("You see what a file would do before anything is imported.")
    empty_text = _("No file has been imported yet. Choose what yours holds, above.")
    table_class = ImportTable
    filterset_class = ImportFileFilters

    def get_queryset(self) -> QuerySet[Import]:
        return imports_for(self.user)

    def importers(self) -> list[Importer]:
        return importers_shown_to(self.user)


class UploadPage(KeyedInPage):
    permission = Permission.IMPORT
    template_name = "imports/upload.html"
    done_message = _("The file has arrived.")

    @cached_property
    def importer(self) -> Importer:
        return importer_named(self.kwargs["kind"], self.user)

    def is_keyed_in(self) -> bool:
        return is_keying_in(self.user, self.importer.permission)

    def get_form(self, **submitted: Any) -> ImportForm:
        return ImportForm(user=self.user, importer=self.importer, **submitted)

    def get_context(self) -> dict[str, Any]:
        if self.receipt_form:
            # The file itself is what they sent.
            del self.receipt_form.fields["received_files"]
        return {"importer": self.importer}

    def perform(self, form: ImportForm) -> str:
        job = operations.start_import_once(
            actor=self.user, importer=self.importer, **form.cleaned_data
        )
        return job.get_absolute_url()


class TemplateDownload(Page):
    permission = Permission.IMPORT

    def get(self, request: HttpRequest, kind: str) -> HttpResponseBase:
        return template_download(importer_named(kind, self.user))


class AboutImport(Page):
    permission = Permission.IMPORT

    @cached_property
    def job(self) -> Import:
        return get_object_or_404(imports_for(self.user), pk=self.kwargs["pk"])


class ImportPage(AboutImport):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        problems = self.job.problems[:PROBLEMS_SHOWN]
        context = {
            "job": self.job,
            "problems": problems,
            "has_rows": any(problem.line for problem in problems),
            "has_sheets": any(problem.sheet for problem in problems),
            "form": ImportAnswerForm(job=self.job),
            "can_discard": operations.DISCARD.is_open(self.job),
        }
        return render(request, "imports/import.html", context)


class ProblemsDownload(AboutImport):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return problems_download(self.job)


class ImportStep(AboutImport):
    """A button of the import's page."""

    operation: Any = None

    def answers(self) -> dict[str, Any]:
        return {}

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        try:
            self.operation(actor=self.user, job=self.job, **self.answers())
        except Refusal as refusal:
            messages.warning(request, refusal.message)
        return redirect(self.job)


class AnswerStep(ImportStep):
    def answers(self) -> dict[str, Any]:
        form = ImportAnswerForm(self.request.POST, job=self.job)
        if not form.is_valid():
            raise InvalidInput(_("Choose an answer."))
        return form.cleaned_data


class CustomerExport(Page):
    permission = Permission.ADMINISTER
    to_hand_on = False

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        customer = get_object_or_404(Customer.visible_to(self.user), pk=pk)
        return archive_download(actor=self.user, customer=customer, to_hand_on=self.to_hand_on)
