from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.usage.views import (
    RejectionsDownload,
    UsageFilesPage,
    UsageImportPage,
    UsageUploadPage,
)

urlpatterns = [
    path("usage-files/", UsageFilesPage.as_view(), name="usage-import-list"),
    path("usage-files/new/", UsageUploadPage.as_view(), name="usage-import-add"),
    *subject_routes("usage-files", "usage-import", UsageImportPage),
    path(
        "usage-files/<reference>/rejected/",
        RejectionsDownload.as_view(),
        name="usage-import-rejected",
    ),
]
