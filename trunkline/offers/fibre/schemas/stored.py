"""What orders and services store beside the customer's answers."""

from datetime import date

from pydantic import BaseModel

from trunkline.core.schemas import Amount
from trunkline.offers.fibre.choices import CommitmentMonths, LineSpeed
from trunkline.offers.fibre.schemas.creation import LineOrder, TrunkOrder
from trunkline.orders.models import Service


class FibreFacts(BaseModel, frozen=True):
    # The site.
    address: str = ""
    postcode: str = ""
    city: str = ""
    zone: str = ""
    # What staff, or the customer, have added since.
    access_fee: Amount | None = None
    cabling_fee: Amount | None = None
    lead_weeks: int | None = None
    costs_incurred: Amount | None = None
    is_mtu_feasible: bool = False
    needs_works: bool = False
    is_ground_founded: bool | None = None
    site_ready_on: date | None = None
    # What was settled from the service that the order is about.
    origin: str = ""
    keeps_until: date | None = None
    recommits_for: CommitmentMonths | None = None
    effective_on: date | None = None


class Usual(BaseModel, frozen=True):
    """What a line was before a temporary upgrade."""

    speed: LineSpeed
    monthly: Amount


class LineSpecification(BaseModel, frozen=True):
    ordered: LineOrder
    facts: FibreFacts
    is_event: bool = False
    usual: Usual | None = None


class TrunkSpecification(BaseModel, frozen=True):
    ordered: TrunkOrder
    facts: FibreFacts


def kept(line: Service) -> LineSpecification:
    return LineSpecification.model_validate(line.latest_version.specification)
