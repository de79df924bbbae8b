from trunkline.accounts.api.viewsets import record_viewset
from trunkline.offers.leased_lines.api.plans import AnnualPlanViewSet
from trunkline.offers.leased_lines.api.spend import SpendViewSet
from trunkline.offers.leased_lines.api.studies import StudyViewSet
from trunkline.offers.leased_lines.api.transfers import TransferViewSet
from trunkline.offers.leased_lines.kinds import EXCHANGES

viewsets = [
    ("exchanges", record_viewset(EXCHANGES), "exchange"),
    ("plans", AnnualPlanViewSet, "plan"),
    ("studies", StudyViewSet, "study"),
    ("spend", SpendViewSet, "spend"),
    ("takeovers", TransferViewSet, "transfer"),
]
