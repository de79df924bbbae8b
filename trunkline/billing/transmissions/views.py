from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Count, QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User
from trunkline.accounts.roles import Permission
from trunkline.billing.forms import SellerForm
from trunkline.billing.ksef.queries import polish_providers
from trunkline.billing.models import Batch, Transmission
from trunkline.billing.pages import ProviderMomentColumn, TabPage
from trunkline.billing.transmissions.answers import import_answers
from trunkline.billing.transmissions.batches import make_batch, zip_of
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link, Page
from trunkline.web.tables import DayColumn, LinkColumn, NumberColumn, StatusColumn, Table

_MAKE_BATCH = Link(_("Make a batch"), "batch-add", Permission.BILL)


def transmissions_for(user: User) -> QuerySet[Transmission]:
    return Transmission.visible_to(user).select_related("document", "provider").defer("xml")


def batches_for(user: User) -> QuerySet[Batch]:
    batches = Batch.visible_to(user).annotate(size=Count("documents"))
    return batches.select_related("provider", "created_by").order_by("-pk")


class TransmissionFilters(SearchFilterSet):
    search_in = ("document__reference", "identifier", "document__account__payer__name")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Transmission.Status.choices, empty_label=_("Any status")
    )


class TransmissionTable(Table):
    document = LinkColumn(_("Number"), order_by="document__reference")
    buyer = tables.Column(_("Customer"), accessor="document__buyer__name", orderable=False)
    issued_on = DayColumn(_("Issued"), accessor="document__issued_on")
    status = StatusColumn(_("Status"))
    due_on = DayColumn(_("Due"))
    identifier = tables.Column(_("Identifier"))
    rejection = tables.Column(_("Reason for the rejection"))


class TransmissionsPage(TabPage):
    title = _("E-invoices")
    intro = _(
        "Trunkline can send invoices to KSeF itself. For the rest, hand a batch to your"
        " intermediary, and record what comes back."
    )
    template_name = "billing/transmissions.html"
    table_class = TransmissionTable
    filterset_class = TransmissionFilters
    links = (
        Link(_("Import answers"), "transmission-import", Permission.BILL, "table"),
        _MAKE_BATCH,
    )

    def get_queryset(self) -> QuerySet[Transmission]:
        return transmissions_for(self.user)

    @cached_property
    def polish_providers(self) -> list[Provider]:
        return (
            list(polish_providers(self.user)) if self.user.has_perm(Permission.ADMINISTER) else []
        )


class AnswersForm(SellerForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "SdI's receipts, singly or zipped, or a list with the columns number, identifier"
            " and rejection."
        ),
    )


class ImportAnswersPage(FormPage):
    permission = Permission.BILL
    title = _("Import answers")
    submit_label = _("Import")

    def get_form(self, **submitted: Any) -> AnswersForm:
        return AnswersForm(user=self.user, **submitted)

    def perform(self, form: AnswersForm) -> str:
        count = import_answers(actor=self.user, **form.cleaned_data)
        self.done_message = _("New answers: %(count)s.") % {"count": count}
        return reverse("transmission-list")


class BatchFilters(SearchFilterSet):
    search_in = ("provider__name", "provider__code")


class BatchTable(Table):
    filename = LinkColumn(_("Download"), order_by="pk")
    provider = tables.Column(_("Provider"))
    created_at = ProviderMomentColumn(_("Made"))
    created_by = tables.Column(_("By"))
    size = NumberColumn(_("Documents"))


class BatchesPage(TabPage):
    title = _("Batches")
    intro = _("Each is a zip file for your intermediary, and can be downloaded again.")
    table_class = BatchTable
    filterset_class = BatchFilters
    links = (_MAKE_BATCH,)

    def get_queryset(self) -> QuerySet[Batch]:
        return batches_for(self.user)


class MakeBatchPage(FormPage):
    permission = Permission.BILL
    title = submit_label = _("Make a batch")
    intro = _("It takes the e-invoices that wait, oldest first and at most 500.")
    done_message = _("The batch is first in the list, ready to download.")

    def get_form(self, **submitted: Any) -> SellerForm:
        return SellerForm(user=self.user, **submitted)

    def perform(self, form: SellerForm) -> str:
        make_batch(actor=self.user, **form.cleaned_data)
        return reverse("batch-list")


def batch_download(batch: Batch) -> FileResponse:
    return FileResponse(zip_of(batch), as_attachment=True, filename=batch.filename)


class BatchDownload(Page):
    permission = Permission.OVERSEE

    def get(self, request: HttpRequest, pk: int) -> FileResponse:
        return batch_download(get_object_or_404(batches_for(self.user), pk=pk))
