from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage
from trunkline.billing.documents.actions import DOCUMENT_ACTIONS
from trunkline.billing.documents.changes import changes_since_last
from trunkline.billing.documents.grouping import (
    MOST_LINES_WITHOUT_SUMMARY,
    charges_of,
    page_of_groups,
)
from trunkline.billing.documents.line_numbers import MOST_LINES_LISTED
from trunkline.billing.documents.tables import DocumentFilters, DocumentTable
from trunkline.billing.einvoices.formats import format_of
from trunkline.billing.ledger.allocating import settlements_of
from trunkline.billing.models import Document, Transmission
from trunkline.billing.payments.sepa import transfer_code
from trunkline.billing.queries import documents_for, documents_in_brief
from trunkline.billing.transmissions.holding import awaited_by
from trunkline.infrastructure.qr import qr_svg
from trunkline.web.pages import Link, ListPage, Page


class DocumentsPage(ListPage):
    permission = Permission.VIEW
    title = _("Invoices")
    empty_text = _("The first invoice follows the month in which a service is delivered.")
    table_class = DocumentTable
    filterset_class = DocumentFilters
    links = (Link(_("Run billing"), "billing", Permission.OVERSEE, "calculator"),)

    def get_queryset(self) -> QuerySet[Document]:
        return documents_in_brief(self.user)


class DocumentPage(SubjectPage):
    template_name = "billing/document.html"
    actions = DOCUMENT_ACTIONS
    visible = staticmethod(documents_for)

    def get_context(self, subject: Document) -> dict[str, Any]:
        asked, is_long = self.request.GET, subject.line_count > MOST_LINES_WITHOUT_SUMMARY
        page, groups = page_of_groups(subject, asked.get("q", ""), asked.get("page"))
        code = (
            ""
            if self.user.has_perm(Permission.OVERSEE)
            else transfer_code(subject, subject.item.undisputed)
        )
        is_waiting = (
            hasattr(subject, "transmission")
            and subject.transmission.status == Transmission.Status.WAITING
        )
        return {
            "page": page,
            "groups": groups,
            "has_line_numbers": subject.line_count > MOST_LINES_LISTED,
            "charges": charges_of(subject) if is_long else [],
            "changes": changes_since_last(subject),
            "allocations": subject.set_off_at_issue,
            "settlements": settlements_of(subject.item),
            "disputes": subject.disputes.select_related("line"),
            "e_invoice": format_of(subject),
            "awaited": is_waiting and awaited_by(subject),
            "qr_code": code and mark_safe(qr_svg(code)),
        }


class DocumentDownload(Page):
    permission = Permission.VIEW
    respond: Any = None

    def get(self, request: HttpRequest, reference: str) -> HttpResponseBase:
        return self.respond(get_object_or_404(documents_for(self.user), reference=reference))
