from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.sla.monthly_reports.views import ReportFile, ReportPage
from trunkline.sla.outages.views import OpenOutagePage, OutagePage, OutagesPage, RestoreOutagePage
from trunkline.sla.penalties.views import PenaltiesPage, PenaltyPage
from trunkline.sla.tasks import views as tasks
from trunkline.sla.tickets.views import BoardPage, ReportFaultPage, TicketPage, TicketsPage
from trunkline.sla.works.views import AnnounceWorksPage, CallOffWorksPage, WorksListPage, WorksPage

_REPORT = "reports/<int:agreement>/<str:month>"

urlpatterns = [
    path("tasks/", tasks.TasksPage.as_view(), name="task-list"),
    path("tasks/board/", tasks.TaskBoardPage.as_view(), name="task-board"),
    path("tasks/workload/", tasks.WorkloadPage.as_view(), name="task-workload"),
    *subject_routes("tasks", "task", tasks.TaskPage),
    path("delivery-plans/", tasks.DeliveryPlansPage.as_view(), name="delivery-plan-list"),
    path("delivery-plans/<product>/", tasks.DeliveryPlanPage.as_view(), name="delivery-plan"),
    path("board/", BoardPage.as_view(), name="board"),
    path("tickets/", TicketsPage.as_view(), name="ticket-list"),
    path("tickets/new/", ReportFaultPage.as_view(), name="ticket-add"),
    *subject_routes("tickets", "ticket", TicketPage),
    path("outages/", OutagesPage.as_view(), name="outage-list"),
    path("outages/new/", OpenOutagePage.as_view(), name="outage-add"),
    path("outages/<reference>/", OutagePage.as_view(), name="outage"),
    path("outages/<reference>/restore/", RestoreOutagePage.as_view(), name="outage-restore"),
    path("works/", WorksListPage.as_view(), name="works-list"),
    path("works/new/", AnnounceWorksPage.as_view(), name="works-add"),
    path("works/<reference>/", WorksPage.as_view(), name="works"),
    path("works/<reference>/call-off/", CallOffWorksPage.as_view(), name="works-call-off"),
    path("penalties/", PenaltiesPage.as_view(), name="penalty-list"),
    *subject_routes("penalties", "penalty", PenaltyPage),
    path("reports/", ReportPage.as_view(), name="report"),
    path(f"{_REPORT}/pdf/", ReportFile.as_view(is_pdf=True), name="report-pdf"),
    path(f"{_REPORT}/xlsx/", ReportFile.as_view(), name="report-xlsx"),
]
