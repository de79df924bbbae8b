from django.urls import path

from trunkline.activity import views

urlpatterns = [
    path("printouts/<uuid:pk>/", views.PrintoutDownload.as_view(), name="printout"),
    path("attachments/<uuid:pk>/", views.AttachmentDownload.as_view(), name="attachment"),
]
