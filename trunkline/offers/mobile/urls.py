from django.urls import path

from trunkline.accounts.views.records import record_routes
from trunkline.activity.views import subject_routes
from trunkline.offers.mobile.destinations.record_kinds import DESTINATIONS
from trunkline.offers.mobile.fleet.views import (
    AnnexDownload,
    FleetListPage,
    FleetPage,
    SimBillPage,
    SimBillsPage,
)

urlpatterns = [
    *record_routes("destinations", DESTINATIONS),
    path("fleet/", FleetListPage.as_view(), name="fleet-list"),
    *subject_routes("fleet", "fleet", FleetPage),
    path("fleet/<reference>/annex/", AnnexDownload.as_view(), name="fleet-annex"),
    path("fleet/<reference>/sims/", SimBillsPage.as_view(), name="fleet-sims"),
    path("fleet/<reference>/sims/<service>/", SimBillPage.as_view(), name="sim-bill"),
]
