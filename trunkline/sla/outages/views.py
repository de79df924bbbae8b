from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig

from trunkline.accounts.roles import Permission
from trunkline.orders.models import Service
from trunkline.sla.models import Outage
from trunkline.sla.outages import queries, tables
from trunkline.sla.outages.forms import OutageForm
from trunkline.sla.outages.operations import open_outage, restore_outage, steps_left
from trunkline.sla.tickets.forms import RestoreForm, restore_form
from trunkline.sla.tickets.queries import repairable_services, tickets_for, tickets_in_brief
from trunkline.sla.tickets.service_picker import ServicePickerPage
from trunkline.sla.tickets.tables import TicketTable
from trunkline.web.pages import PAGE_SIZE, FormPage, Link, ListPage, Page


class OutagesPage(ListPage):
    permission = Permission.OVERSEE
    title = _("Outages")
    intro = _(
        "One failure across many services. Each gets a ticket, and they are restored together."
    )
    empty_text = _("There has been no outage.")
    table_class = tables.OutageTable
    filterset_class = tables.OutageFilters
    links = (Link(_("Open an outage"), "outage-add", Permission.REPAIR),)

    def get_queryset(self) -> QuerySet[Outage]:
        return queries.outages_for(self.user)


class OpenOutagePage(ServicePickerPage):
    title = submit_label = _("Open an outage")
    done_message = _("Each service has its ticket, and its customer is being told.")
    form_class = OutageForm

    def services(self) -> QuerySet[Service]:
        return repairable_services(self.user)

    def perform(self, form: OutageForm) -> str:
        return open_outage(actor=self.user, **form.cleaned_data).get_absolute_url()


class AboutOutage(Page):
    permission = Permission.OVERSEE

    @cached_property
    def outage(self) -> Outage:
        return get_object_or_404(queries.outages_for(self.user), reference=self.kwargs["reference"])


class OutagePage(AboutOutage):
    def get(self, request: HttpRequest, reference: str) -> HttpResponse:
        tickets = tickets_in_brief(tickets_for(self.user)).filter(outage=self.outage)
        table = TicketTable(tickets, orderable=False)
        RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
        left = steps_left(self.outage)
        context = {
            "outage": self.outage,
            "table": table,
            "left": left,
            "done": len(table.rows) - left,
        }
        with timezone.override(self.outage.provider.zone):
            return render(request, "sla/outage.html", context)


class RestoreOutagePage(AboutOutage, FormPage):
    permission = Permission.REPAIR
    title = submit_label = _("Restore all")
    intro = _("Every ticket of the outage that is still open gets this cause and this time.")
    done_message = _("The customers are being told.")

    def get_form(self, **submitted: Any) -> RestoreForm:
        return restore_form(self.outage, user=self.user, **submitted)

    def perform(self, form: RestoreForm) -> str:
        restore_outage(actor=self.user, outage=self.outage, **form.cleaned_data)
        return self.outage.get_absolute_url()
