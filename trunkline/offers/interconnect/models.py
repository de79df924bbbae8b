"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.offers.interconnect.applications.models import Application
from trunkline.offers.interconnect.launch.models import LaunchTest
from trunkline.offers.interconnect.sanctions.models import Sanction
from trunkline.offers.interconnect.traffic.models import TrafficMonth

__all__ = ["Application", "LaunchTest", "Sanction", "TrafficMonth"]
