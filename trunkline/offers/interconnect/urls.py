from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.offers.interconnect.applications.views import (
    ApplicationPage,
    ApplicationsPage,
    StartApplicationPage,
    WniosekPage,
    WniosekPdf,
)
from trunkline.offers.interconnect.traffic.views import (
    LoneCallsPage,
    TrafficFile,
    TrafficListPage,
    TrafficPage,
)

urlpatterns = [
    path("applications/", ApplicationsPage.as_view(), name="application-list"),
    path("applications/new/", StartApplicationPage.as_view(), name="application-add"),
    path("applications/<reference>/edit/", WniosekPage.as_view(), name="application-edit"),
    path("applications/<reference>/pdf/", WniosekPdf.as_view(), name="application-pdf"),
    *subject_routes("applications", "application", ApplicationPage),
    path("traffic/", TrafficListPage.as_view(), name="traffic-list"),
    *subject_routes("traffic", "traffic", TrafficPage),
    path("traffic/<reference>/days/<int:day>/", LoneCallsPage.as_view(), name="traffic-day"),
    *(
        path(f"traffic/<reference>/{kind}/", TrafficFile.as_view(kind=kind), name=f"traffic-{kind}")
        for kind in ("pdf", "xlsx", "csv")
    ),
]
