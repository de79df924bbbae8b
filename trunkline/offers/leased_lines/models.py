"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.offers.leased_lines.exchanges.models import Exchange
from trunkline.offers.leased_lines.plans.models import AnnualPlan, Commitment, PlannedPlace
from trunkline.offers.leased_lines.spend.models import SpendMonth
from trunkline.offers.leased_lines.studies.models import Study
from trunkline.offers.leased_lines.transfers.models import Transfer

__all__ = [
    "AnnualPlan",
    "Commitment",
    "Exchange",
    "PlannedPlace",
    "SpendMonth",
    "Study",
    "Transfer",
]
