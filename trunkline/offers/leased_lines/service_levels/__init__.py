from trunkline.offers.leased_lines.service_levels.delivery import PointToPointDelivery

__all__ = ["PointToPointDelivery"]
