from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity.bulk import bulk_links
from trunkline.activity.views import SubjectPage
from trunkline.sla.models import Ticket
from trunkline.sla.panels import ticket_penalties
from trunkline.sla.penalties.queries import cost_of_open_breaches
from trunkline.sla.tickets import queries, tables
from trunkline.sla.tickets.actions import TICKET_ACTIONS
from trunkline.sla.tickets.assessing import wasted_visit_fee
from trunkline.sla.tickets.drawing import draw_clock
from trunkline.sla.tickets.forms import ReportForm
from trunkline.sla.tickets.operations import report_fault
from trunkline.web.pages import FormPage, Link, ListPage
from trunkline.web.panels import Panel

REPORT = Link(_("Report a fault"), "ticket-add", Permission.REPORT_FAULTS, "bolt")


class TicketsPage(ListPage):
    permission = Permission.VIEW
    title = _("Faults")
    empty_text = _("No fault has been reported.")
    table_class = tables.TicketTable
    filterset_class = tables.TicketFilters
    links = (REPORT,)
    for_ticked = bulk_links("ticket", TICKET_ACTIONS)

    def get_queryset(self) -> QuerySet[Ticket]:
        return queries.tickets_in_brief(queries.tickets_for(self.user))


class BoardPage(ListPage):
    permission = Permission.OVERSEE
    template_name = "sla/board.html"
    title = _("Fault board")
    intro = _("Open faults, least time left first. It keeps itself up to date.")
    empty_text = _("No fault is open.")
    table_class = tables.BoardTable
    filterset_class = tables.BoardFilters
    links = (REPORT,)
    for_ticked = bulk_links("ticket", TICKET_ACTIONS)
    refresh_seconds, has_summary = 20, True

    def get_queryset(self) -> QuerySet[Ticket]:
        return queries.tickets_in_brief(queries.open_tickets(self.user))

    def costs(self) -> dict[str, Decimal]:
        return cost_of_open_breaches(self.user)


class TicketPage(SubjectPage):
    template_name = "sla/ticket.html"
    actions = TICKET_ACTIONS
    panels = [Panel("sla/_penalties.html", ticket_penalties)]
    visible = staticmethod(queries.tickets_for)

    def get_context(self, subject: Ticket) -> dict[str, Any]:
        return {
            "drawing": draw_clock(subject),
            "stops": subject.stops.select_related("author"),
            "wasted_visit": wasted_visit_fee(subject),
            "price_list": subject.version.price_list,
        }


class ReportFaultPage(FormPage):
    permission = Permission.REPORT_FAULTS
    template_name = "sla/report_fault.html"
    title = submit_label = _("Report a fault")

    def get_form(self, **submitted: Any) -> ReportForm:
        return ReportForm(user=self.user, initial=self.request.GET.dict(), **submitted)

    def get_context(self) -> dict[str, Any]:
        return {
            "wasted_visit_fees": queries.wasted_visit_fees(self.user),
            "has_services": queries.repairable_services(self.user).exists,
        }

    def perform(self, form: ReportForm) -> str:
        ticket, is_new = report_fault(actor=self.user, **form.cleaned_data)
        message = _("Your ticket is %s.") if is_new else _("Your report joins ticket %s.")
        self.done_message = message % ticket.reference
        return ticket.get_absolute_url()
