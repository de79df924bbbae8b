from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.activity.views import SubjectPage, printout_response
from trunkline.billing import queries
from trunkline.billing.actions import DOCUMENT_ACTIONS
from trunkline.billing.models import Document
from trunkline.billing.operations.runs import preview_billing, run_billing
from trunkline.billing.printouts import printout_of
from trunkline.billing.summaries import summary_of
from trunkline.billing.tables import DocumentFilters, DocumentTable
from trunkline.core.pages import Link, ListPage, Page


class DocumentsPage(ListPage):
    permission = Permission.VIEW
    title = _("Invoices")
    empty_text = _("The first invoice follows the month in which a service is delivered.")
    table_class = DocumentTable
    filterset_class = DocumentFilters
    links = (Link(_("Run billing"), "billing", Permission.PROCESS, "calculator"),)

    def get_queryset(self) -> QuerySet[Document]:
        return queries.documents_for(self.user)


class DocumentPage(SubjectPage):
    template_name = "billing/document.html"
    actions = DOCUMENT_ACTIONS
    visible = staticmethod(queries.documents_for)

    def get_context(self, subject: Document) -> dict[str, Any]:
        lines = list(subject.lines.select_related("price_list"))
        return {
            "lines": lines,
            "summary": summary_of(subject, lines),
            "allocations": subject.reduced_by.select_related("credit"),
            "uses": subject.set_against.select_related("debit"),
        }


class DocumentPdf(Page):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str) -> FileResponse:
        document = get_object_or_404(queries.documents_for(self.user), reference=reference)
        return printout_response(printout_of(document))


class BillingPage(Page):
    permission = Permission.PROCESS

    def get(self, request: HttpRequest) -> HttpResponse:
        providers = Provider.visible_to(self.user)
        previews = [preview_billing(actor=self.user, provider=provider) for provider in providers]
        return render(request, "billing/run.html", {"previews": previews})


class RunBilling(Page):
    permission = Permission.PROCESS

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        provider = get_object_or_404(Provider.visible_to(self.user), pk=pk)
        outcome = run_billing(actor=self.user, provider=provider)
        for account, reason in outcome.set_aside:
            facts = {"account": account, "reason": reason}
            messages.warning(request, _("%(account)s was not billed. %(reason)s") % facts)
        count = len(outcome.drafts)
        if not count:
            messages.info(request, _("There was nothing to issue."))
            return redirect("billing")
        text = ngettext("%(count)d document issued.", "%(count)d documents issued.", count)
        messages.success(request, text % {"count": count})
        return redirect(f"{reverse('invoice-list')}?issued_from={outcome.today}")
