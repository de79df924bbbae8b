"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.offers.mobile.bundles.models import BundleUse
from trunkline.offers.mobile.destinations.models import Destination
from trunkline.offers.mobile.fleet.models import FleetPeriod, SimBill

__all__ = ["BundleUse", "Destination", "FleetPeriod", "SimBill"]
