from functools import cached_property
from io import BytesIO
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.printouts import render_document
from trunkline.activity.views import SubjectPage
from trunkline.infrastructure.pdf import render_pdf
from trunkline.offers.interconnect.applications.actions import APPLICATION_ACTIONS, applications_for
from trunkline.offers.interconnect.applications.applicant_operations import (
    WNIOSEK_TITLE,
    save_answers,
    start_application,
    still_missing,
)
from trunkline.offers.interconnect.applications.forms import StartForm
from trunkline.offers.interconnect.applications.staff_operations import arrears_of
from trunkline.offers.interconnect.models import Application
from trunkline.offers.interconnect.products.descriptions import describe_terms, sections_of
from trunkline.offers.interconnect.schemas import Wniosek
from trunkline.orders.ordering.tables import CustomerColumn
from trunkline.web.filters import SearchFilterSet
from trunkline.web.pages import FormPage, Link, ListPage, Page
from trunkline.web.schema_forms import SchemaForm
from trunkline.web.tables import DayColumn, LinkColumn, StatusColumn, Table


class ApplicationFilters(SearchFilterSet):
    search_in = ("reference", "agreement__customer__name", "agreement__customer__vat_number")
    status = django_filters.ChoiceFilter(
        label=_("Status"), choices=Application.Status.choices, empty_label=_("Any status")
    )


class ApplicationTable(Table):
    reference = LinkColumn(_("Request"))
    customer = CustomerColumn()
    label = tables.Column(_("What"), orderable=False)
    status = StatusColumn(_("Status"))
    filed_on = DayColumn(_("Filed"))
    assignee = tables.Column(_("Assignee"), order_by="assignee__name")


class ApplicationsPage(ListPage):
    permission = Permission.ENTER
    title = _("Interconnection requests")
    intro = _("A wniosek asks a provider to connect its telephone network with an operator's.")
    empty_text = _("There is no request yet.")
    table_class = ApplicationTable
    filterset_class = ApplicationFilters
    links = (Link(_("New request"), "application-add", Permission.APPLY),)

    def get_queryset(self) -> QuerySet[Application]:
        return applications_for(self.user)


class StartApplicationPage(FormPage):
    permission = Permission.APPLY
    title = _("New request")
    intro = _("You will need your UKE certificate and a register extract of the last 3 months.")
    submit_label = pgettext_lazy("button", "Start")
    done_message = _("Saved as a draft.")

    def get_form(self, **submitted: Any) -> StartForm:
        return StartForm(**submitted)

    def perform(self, form: StartForm) -> str:
        application = start_application(actor=self.user, **form.cleaned_data)
        return reverse("application-edit", args=[application.reference])


class ApplicationPage(SubjectPage):
    permission = Permission.ENTER
    template_name = "interconnect/application.html"
    actions = APPLICATION_ACTIONS
    visible = staticmethod(applications_for)

    def get_context(self, subject: Application) -> dict[str, Any]:
        return {
            "sections": sections_of(subject.wniosek),
            "terms": describe_terms(subject.proposed) if subject.proposed else None,
            "missing": still_missing(subject) if subject.is_editable else {},
            "arrears": arrears_of(subject) if self.user.has_perm(Permission.OVERSEE) else [],
        }


class WniosekPage(FormPage):
    permission = Permission.APPLY
    template_name = "interconnect/wniosek.html"
    title = _("Request for interconnection")

    @cached_property
    def application(self) -> Application:
        return get_object_or_404(applications_for(self.user), reference=self.kwargs["reference"])

    def get(self, request: HttpRequest, **kwargs: object) -> HttpResponse:
        return super().get(request) if self.application.is_editable else redirect(self.application)

    def edited(self) -> Application:
        return self.application

    def get_form(self, **submitted: Any) -> SchemaForm:
        return SchemaForm(Wniosek, submitted.get("data"), values=self.application.answers)

    def perform(self, form: SchemaForm) -> str:
        save_answers(actor=self.user, application=self.application, answers=form.values())
        return self.application.get_absolute_url()


def wniosek_pdf(user: User, reference: str) -> FileResponse:
    """As it stands, to sign."""
    application = get_object_or_404(applications_for(user), reference=reference)
    html = render_document(
        application, "interconnect/print/wniosek.html", WNIOSEK_TITLE, {"application": application}
    )
    return FileResponse(BytesIO(render_pdf(html)), filename=f"{application}.pdf")


class WniosekPdf(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest, reference: str) -> FileResponse:
        return wniosek_pdf(self.user, reference)
