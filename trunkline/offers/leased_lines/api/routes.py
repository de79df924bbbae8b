from trunkline.accounts.api.viewsets import record_viewset
from trunkline.offers.leased_lines.kinds import EXCHANGES

viewsets = [("exchanges", record_viewset(EXCHANGES), "exchange")]
