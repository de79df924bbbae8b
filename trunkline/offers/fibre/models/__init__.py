from trunkline.offers.fibre.models.bookings import Booking
from trunkline.offers.fibre.models.delivery import Appointment, Obstacle
from trunkline.offers.fibre.models.equipment import EquipmentReturn
from trunkline.offers.fibre.models.notices import TermsNotice
from trunkline.offers.fibre.models.places import EligibleSite, Pop

__all__ = [
    "Appointment",
    "Booking",
    "EligibleSite",
    "EquipmentReturn",
    "Obstacle",
    "Pop",
    "TermsNotice",
]
