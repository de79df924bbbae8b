from django.urls import path

from trunkline.offers.interconnect.applications.api import ApplicationPdf, ApplicationViewSet
from trunkline.offers.interconnect.launch.api import LaunchTests
from trunkline.offers.interconnect.sanctions.api import LpssStanding
from trunkline.offers.interconnect.traffic.api import TrafficDownload, TrafficViewSet

viewsets = [
    ("applications", ApplicationViewSet, "application"),
    ("traffic", TrafficViewSet, "traffic"),
]
urlpatterns = [
    path("applications/<str:reference>/pdf/", ApplicationPdf.as_view(), name="application-pdf"),
    path("orders/<str:reference>/tests/", LaunchTests.as_view(), name="order-tests"),
    path("services/<str:reference>/standing/", LpssStanding.as_view(), name="lpss-standing"),
    *(
        path(
            f"traffic/<str:reference>/{kind}/",
            TrafficDownload.as_view(kind=kind),
            name=f"traffic-{kind}",
        )
        for kind in ("pdf", "xlsx", "csv")
    ),
]
