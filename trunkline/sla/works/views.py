from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.orders.models import Service
from trunkline.orders.services.queries import services_for
from trunkline.orders.services.tables import ServiceTable
from trunkline.sla.models import PlannedWorks
from trunkline.sla.tickets.service_picker import ServicePickerPage
from trunkline.sla.works import queries, tables
from trunkline.sla.works.forms import CallOffForm, WorksNoticeForm
from trunkline.sla.works.operations import announce_works, call_off_works
from trunkline.web.pages import FormPage, Link, ListPage, Page


class WorksListPage(ListPage):
    permission = Permission.VIEW
    title = _("Planned works")
    intro = _("Maintenance that is announced in good time is not downtime.")
    empty_text = _("No works have been announced.")
    table_class = tables.WorksTable
    filterset_class = tables.WorksFilters
    links = (Link(_("Announce works"), "works-add", Permission.REPAIR),)

    def get_queryset(self) -> QuerySet[PlannedWorks]:
        return queries.works_for(self.user)


class AnnounceWorksPage(ServicePickerPage):
    title = submit_label = _("Announce works")
    done_message = _("The customers have been told.")
    form_class = WorksNoticeForm

    def services(self) -> QuerySet[Service]:
        return queries.maintainable_services(self.user)

    def perform(self, form: WorksNoticeForm) -> str:
        return announce_works(actor=self.user, **form.cleaned_data).get_absolute_url()


class AboutWorks(Page):
    @cached_property
    def works(self) -> PlannedWorks:
        return get_object_or_404(queries.works_for(self.user), reference=self.kwargs["reference"])


class WorksPage(AboutWorks):
    permission = Permission.VIEW

    def get(self, request: HttpRequest, reference: str) -> HttpResponse:
        services = services_for(self.user).filter(planned_works=self.works)
        context = {"works": self.works, "table": ServiceTable(services, orderable=False)}
        with timezone.override(self.works.provider.zone):
            return render(request, "sla/works.html", context)


class CallOffWorksPage(AboutWorks, FormPage):
    permission = Permission.REPAIR
    title = submit_label = _("Call off")
    done_message = _("The customers have been told.")
    is_destructive = True

    def get_form(self, **submitted: Any) -> CallOffForm:
        self.intro = self.works.reference
        return CallOffForm(**submitted)

    def perform(self, form: CallOffForm) -> str:
        call_off_works(actor=self.user, works=self.works, **form.cleaned_data)
        return self.works.get_absolute_url()
