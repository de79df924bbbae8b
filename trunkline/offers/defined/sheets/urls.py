from django.urls import path

from trunkline.offers.defined.sheets import views

urlpatterns = [
    path("price-lists/<int:pk>/sheet/", views.TariffSheetPage.as_view(), name="own-offer-version"),
    path(
        "price-lists/<int:pk>/sheet/pdf/",
        views.TariffSheetPdf.as_view(),
        name="own-offer-version-pdf",
    ),
]
