from trunkline.offers.interconnect.models.applications import Application
from trunkline.offers.interconnect.models.service import LaunchTest, Sanction
from trunkline.offers.interconnect.models.traffic import TrafficMonth

__all__ = ["Application", "LaunchTest", "Sanction", "TrafficMonth"]
