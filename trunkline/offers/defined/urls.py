from django.urls import path

from trunkline.offers.defined.editor.views import starting

urlpatterns = [
    path("own-offers/", starting.OwnOffersPage.as_view(), name="own-offer-list"),
]
