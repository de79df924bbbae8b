from django.urls import path

from trunkline.accounts.api.viewsets import record_viewset
from trunkline.offers.mobile.bundles.api import BundleStanding
from trunkline.offers.mobile.destinations.record_kinds import DESTINATIONS
from trunkline.offers.mobile.fleet.api import FleetAnnex, FleetViewSet, SimUsage

viewsets = [
    ("fleet", FleetViewSet, "fleet"),
    ("destinations", record_viewset(DESTINATIONS), "destination"),
]
urlpatterns = [
    path("fleet/<str:reference>/annex/", FleetAnnex.as_view(), name="fleet-annex"),
    path("fleet/<str:reference>/sims/<str:service>/", SimUsage.as_view(), name="sim-bill"),
    path("services/<str:reference>/bundle/", BundleStanding.as_view(), name="bundle-use"),
]
