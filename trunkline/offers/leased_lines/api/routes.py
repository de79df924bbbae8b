from trunkline.accounts.api.viewsets import record_viewset
from trunkline.offers.leased_lines.exchanges.record_kinds import EXCHANGES
from trunkline.offers.leased_lines.plans.api import AnnualPlanViewSet
from trunkline.offers.leased_lines.spend.api import SpendViewSet
from trunkline.offers.leased_lines.studies.api import StudyViewSet
from trunkline.offers.leased_lines.transfers.api import TransferViewSet

viewsets = [
    ("exchanges", record_viewset(EXCHANGES), "exchange"),
    ("plans", AnnualPlanViewSet, "plan"),
    ("studies", StudyViewSet, "study"),
    ("spend", SpendViewSet, "spend"),
    ("takeovers", TransferViewSet, "transfer"),
]
