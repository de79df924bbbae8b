from django.urls import path

from trunkline.reports.dashboards import DASHBOARDS
from trunkline.reports.views import DashboardPage, FigurePage

urlpatterns = [
    *(
        path(f"reports/{each.key}/", DashboardPage.as_view(dashboard=each), name=each.url_name)
        for each in DASHBOARDS
    ),
    path("reports/figures/<slug:key>/", FigurePage.as_view(), name="figure"),
]
