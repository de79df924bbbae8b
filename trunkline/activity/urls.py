from django.urls import path

from trunkline.activity import views
from trunkline.activity.notifications import views as news

urlpatterns = [
    path("printouts/<uuid:pk>/", views.PrintoutDownload.as_view(), name="printout"),
    path("attachments/<uuid:pk>/", views.AttachmentDownload.as_view(), name="attachment"),
    path("notifications/", news.NotificationsPage.as_view(), name="notification-list"),
    path("notifications/<int:pk>/", news.OpenNotification.as_view(), name="notification"),
    path("notifications/read-all/", news.MarkAllRead.as_view(), name="notification-read-all"),
    path(
        "notifications/preferences/",
        news.PreferencesPage.as_view(),
        name="notification-preferences",
    ),
]
