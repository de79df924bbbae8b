from django.urls import path

from trunkline.sla.appointments.api import OrderAppointments
from trunkline.sla.availability.api import ServiceAvailability
from trunkline.sla.delivery.api import OrderDelays
from trunkline.sla.monthly_reports.api import MonthlyReport, MonthlyReportFile
from trunkline.sla.outages.api import OutageViewSet
from trunkline.sla.penalties.api import PenaltyViewSet
from trunkline.sla.tasks import api as tasks
from trunkline.sla.tickets.api import TicketViewSet
from trunkline.sla.works.api import WorksViewSet

_REPORT = "reports/<int:agreement>/<str:month>"

viewsets = [
    ("tickets", TicketViewSet, "ticket"),
    ("tasks", tasks.TaskViewSet, "task"),
    ("outages", OutageViewSet, "outage"),
    ("works", WorksViewSet, "works"),
    ("penalties", PenaltyViewSet, "penalty"),
]
urlpatterns = [
    path("orders/<str:reference>/progress/", tasks.OrderProgress.as_view(), name="order-progress"),
    path(
        "orders/<str:reference>/appointments/",
        OrderAppointments.as_view(),
        name="order-appointments",
    ),
    path("delivery-plans/", tasks.DeliveryPlans.as_view(), name="delivery-plan-list"),
    path(
        "delivery-plans/<str:product>/", tasks.DeliveryPlanEndpoint.as_view(), name="delivery-plan"
    ),
    path("orders/<str:reference>/delays/", OrderDelays.as_view(), name="order-delays"),
    path(
        "services/<str:reference>/availability/",
        ServiceAvailability.as_view(),
        name="service-availability",
    ),
    path(f"{_REPORT}/", MonthlyReport.as_view(), name="report"),
    path(f"{_REPORT}/pdf/", MonthlyReportFile.as_view(is_pdf=True), name="report-pdf"),
    path(f"{_REPORT}/xlsx/", MonthlyReportFile.as_view(), name="report-xlsx"),
]
