from django.urls import path

from .views import RacksPage

urlpatterns = [path("racks/", RacksPage.as_view(), name="rack-list")]
