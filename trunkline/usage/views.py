from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.usage.actions import IMPORT_ACTIONS, UploadForm, imports_for
from trunkline.usage.models import UsageImport
from trunkline.usage.operations import upload_usage
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link, ListPage, Page
from trunkline.web.tables import LinkColumn, MomentColumn, NumberColumn, StatusColumn, Table


class ImportFilters(SearchFilterSet):
    search_in = ("reference", "filename", "agreement__customer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=UsageImport.Status.choices, empty_label=_("Any status")
    )


class UsageFileTable(Table):
    reference = LinkColumn(_("Number"))
    customer = CustomerColumn()
    filename = tables.Column(_("File"))
    side = tables.Column(_("Records"))
    status = StatusColumn(_("Status"))
    uploaded_at = MomentColumn(_("Received"))
    records = NumberColumn(pgettext_lazy("records", "Kept"))
    duplicates = NumberColumn(_("Duplicates"))
    rejected = NumberColumn(pgettext_lazy("records", "Rejected"))


class UsageFilesPage(ListPage):
    permission = Permission.VIEW
    title = _("Usage files")
    intro = _("A record that was seen before, in any file, is never counted twice.")
    empty_text = _("No file has been imported.")
    table_class = UsageFileTable
    filterset_class = ImportFilters
    links = (Link(_("Import a file"), "usage-import-add", Permission.UPLOAD_USAGE),)

    def get_queryset(self) -> QuerySet[UsageImport]:
        return imports_for(self.user)


class UsageUploadPage(FormPage):
    permission = Permission.UPLOAD_USAGE
    title = submit_label = _("Import a file")
    intro = _("Good rows are kept, and bad ones are listed. You can withdraw the file afterwards.")
    done_message = _("The file is being read.")

    def get_form(self, **submitted: Any) -> UploadForm:
        return UploadForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def perform(self, form: UploadForm) -> str:
        return upload_usage(actor=self.user, **form.cleaned_data).get_absolute_url()


class UsageImportPage(SubjectPage):
    template_name = "usage/import.html"
    actions = IMPORT_ACTIONS
    visible = staticmethod(imports_for)


def rejections_response(user: User, reference: str) -> FileResponse:
    upload = get_object_or_404(imports_for(user).exclude(rejections=""), reference=reference)
    return FileResponse(
        upload.rejections.open("rb"), as_attachment=True, filename=f"{upload}-rejected.csv"
    )


class RejectionsDownload(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str) -> FileResponse:
        return rejections_response(self.user, reference)
