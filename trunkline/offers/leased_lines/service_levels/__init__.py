from trunkline.offers.leased_lines.service_levels.delivery import PointToPointDelivery
from trunkline.offers.leased_lines.service_levels.upkeep import PointToPointUpkeep

__all__ = ["PointToPointDelivery", "PointToPointUpkeep"]
