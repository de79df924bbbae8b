from trunkline.accounts.views.records import record_routes
from trunkline.offers.fibre.kinds import ELIGIBLE_SITES, POPS

urlpatterns = [*record_routes("pops", POPS), *record_routes("eligible-sites", ELIGIBLE_SITES)]
