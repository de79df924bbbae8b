from django.urls import path

from trunkline.imports import operations, views

urlpatterns = [
    path("imports/", views.ImportsPage.as_view(), name="import-list"),
    path("imports/new/<kind>/", views.UploadPage.as_view(), name="import-add"),
    path(
        "imports/new/<kind>/template/",
        views.TemplateDownload.as_view(),
        name="import-kind-template",
    ),
    path("imports/<int:pk>/", views.ImportPage.as_view(), name="import"),
    path("imports/<int:pk>/problems/", views.ProblemsDownload.as_view(), name="import-problems"),
    path(
        "imports/<int:pk>/answer/",
        views.AnswerStep.as_view(operation=operations.answer_import),
        name="import-answer",
    ),
    path(
        "imports/<int:pk>/confirm/",
        views.ImportStep.as_view(operation=operations.confirm_import),
        name="import-confirm",
    ),
    path(
        "imports/<int:pk>/discard/",
        views.ImportStep.as_view(operation=operations.discard_import),
        name="import-discard",
    ),
    path("customers/<int:pk>/export/", views.CustomerExport.as_view(), name="customer-export"),
    path(
        "customers/<int:pk>/export/to-hand-on/",
        views.CustomerExport.as_view(to_hand_on=True),
        name="customer-export-to-hand-on",
    ),
]
