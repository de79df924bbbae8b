from django.urls import path

from trunkline.activity.views import subject_routes
from trunkline.sla.views import penalties

urlpatterns = [
    path("penalties/", penalties.PenaltiesPage.as_view(), name="penalty-list"),
    *subject_routes("penalties", "penalty", penalties.PenaltyPage),
]
