from django.urls import path

from trunkline.offers.defined.editor.views import starting
from trunkline.offers.defined.sheets import urls as sheets

urlpatterns = [
    *sheets.urlpatterns,
    path("own-offers/", starting.OwnOffersPage.as_view(), name="own-offer-list"),
]
