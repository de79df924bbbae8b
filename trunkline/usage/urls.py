from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.usage.meters.views import MeteredMonthPage, MeteredMonthsPage
from trunkline.usage.views import (
    RejectionsDownload,
    UsageFilesPage,
    UsageImportPage,
    UsageUploadPage,
)

urlpatterns = [
    path("metered-months/", MeteredMonthsPage.as_view(), name="metered-month-list"),
    path("metered-months/<int:pk>/", MeteredMonthPage.as_view(), name="metered-month"),
    path("usage-files/", UsageFilesPage.as_view(), name="usage-import-list"),
    path("usage-files/new/", UsageUploadPage.as_view(), name="usage-import-add"),
    *subject_routes("usage-files", "usage-import", UsageImportPage),
    path(
        "usage-files/<reference>/rejected/",
        RejectionsDownload.as_view(),
        name="usage-import-rejected",
    ),
]
