"""Django looks for models here. Each is defined in the folder of its feature."""

from trunkline.offers.fibre.capacity.models import Booking
from trunkline.offers.fibre.delivery.models import Obstacle
from trunkline.offers.fibre.equipment.models import EquipmentReturn
from trunkline.offers.fibre.notices.models import TermsNotice
from trunkline.offers.fibre.places.models import EligibleSite, Pop

__all__ = [
    "Booking",
    "EligibleSite",
    "EquipmentReturn",
    "Obstacle",
    "Pop",
    "TermsNotice",
]
