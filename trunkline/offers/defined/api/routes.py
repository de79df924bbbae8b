from django.urls import path

from trunkline.offers.defined.api import offers, reviews
from trunkline.offers.defined.sheets.api import TariffSheetFile

viewsets = ()
urlpatterns = [
    path("own-offers/", offers.OwnOffers.as_view(), name="own-offer-list"),
    path("own-offer-checks/", offers.OfferCheck.as_view(), name="own-offer-check"),
    path("own-offers/<str:key>/", offers.OwnOfferDetail.as_view(), name="own-offer-detail"),
    path("own-offers/<str:key>/draft/", offers.OwnOfferDraft.as_view(), name="own-offer-draft"),
    path(
        "own-offers/<str:key>/publish/",
        offers.OwnOfferPublishing.as_view(),
        name="own-offer-publish",
    ),
    path(
        "own-offers/<str:key>/preview/", reviews.OwnOfferPreview.as_view(), name="own-offer-preview"
    ),
    path(
        "own-offers/<str:key>/history/", reviews.OwnOfferHistory.as_view(), name="own-offer-history"
    ),
    path("price-lists/<int:pk>/sheet/", TariffSheetFile.as_view(), name="own-offer-version"),
]
