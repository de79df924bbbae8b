from django.urls import path

from tests.fifth_offer.racks.views import RacksPage

urlpatterns = [path("racks/", RacksPage.as_view(), name="rack-list")]
