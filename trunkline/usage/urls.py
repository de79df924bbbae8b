from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.usage.views import ImportsPage, RejectionsDownload, UploadPage, UsageImportPage

urlpatterns = [
    path("usage-files/", ImportsPage.as_view(), name="usage-import-list"),
    path("usage-files/new/", UploadPage.as_view(), name="usage-import-add"),
    *subject_routes("usage-files", "usage-import", UsageImportPage),
    path(
        "usage-files/<reference>/rejected/",
        RejectionsDownload.as_view(),
        name="usage-import-rejected",
    ),
]
