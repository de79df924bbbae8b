from trunkline.accounts.views.records import record_routes
from trunkline.offers.leased_lines.kinds import EXCHANGES

urlpatterns = record_routes("exchanges", EXCHANGES)
