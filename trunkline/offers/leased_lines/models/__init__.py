from trunkline.offers.leased_lines.models.exchanges import Exchange
from trunkline.offers.leased_lines.models.plans import AnnualPlan, Commitment, PlannedPlace
from trunkline.offers.leased_lines.models.spend import SpendMonth
from trunkline.offers.leased_lines.models.studies import Study
from trunkline.offers.leased_lines.models.transfers import Transfer

__all__ = [
    "AnnualPlan",
    "Commitment",
    "Exchange",
    "PlannedPlace",
    "SpendMonth",
    "Study",
    "Transfer",
]
