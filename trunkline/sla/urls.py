from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.sla.views import outages, penalties, reports, tickets
from trunkline.sla.views.works import AnnounceWorksPage, CallOffWorksPage, WorksListPage, WorksPage

_REPORT = "reports/<int:agreement>/<str:month>"

urlpatterns = [
    path("board/", tickets.BoardPage.as_view(), name="board"),
    path("tickets/", tickets.TicketsPage.as_view(), name="ticket-list"),
    path("tickets/new/", tickets.ReportFaultPage.as_view(), name="ticket-add"),
    *subject_routes("tickets", "ticket", tickets.TicketPage),
    path("outages/", outages.OutagesPage.as_view(), name="outage-list"),
    path("outages/new/", outages.OpenOutagePage.as_view(), name="outage-add"),
    path("outages/<reference>/", outages.OutagePage.as_view(), name="outage"),
    path(
        "outages/<reference>/restore/", outages.RestoreOutagePage.as_view(), name="outage-restore"
    ),
    path("works/", WorksListPage.as_view(), name="works-list"),
    path("works/new/", AnnounceWorksPage.as_view(), name="works-add"),
    path("works/<reference>/", WorksPage.as_view(), name="works"),
    path("works/<reference>/call-off/", CallOffWorksPage.as_view(), name="works-call-off"),
    path("penalties/", penalties.PenaltiesPage.as_view(), name="penalty-list"),
    *subject_routes("penalties", "penalty", penalties.PenaltyPage),
    path("reports/", reports.ReportPage.as_view(), name="report"),
    path(f"{_REPORT}/pdf/", reports.ReportFile.as_view(is_pdf=True), name="report-pdf"),
    path(f"{_REPORT}/xlsx/", reports.ReportFile.as_view(), name="report-xlsx"),
]
