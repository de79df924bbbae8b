"""What an order rests on, beside the customer's own choices."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from trunkline.core.figures import Figure
from trunkline.core.phrases import FOR_STORAGE
from trunkline.offers.leased_lines.circuits import ProductKind, SpendBand
from trunkline.offers.leased_lines.rules.delivery import Allowance
from trunkline.offers.leased_lines.rules.quote import Planned
from trunkline.orders.models import Order
from trunkline.orders.plans import Json


class KnownExchange(BaseModel):
    name: str
    latitude: Decimal
    longitude: Decimal


class Promise(BaseModel):
    """The terms of delivery. Without an `allowance`, the date is agreed."""

    allowance: Allowance | None = None
    penalty_table: str = "late_delivery_other"
    # Without this, the penalty is a share of all that the order delivers.
    monthly_fee: Figure | None = None


class Behind(BaseModel):
    """An extension that was asked for before the first order was delivered."""

    order: str
    kind: ProductKind
    sites_before: int
    sites_after: int


class Deferral(BaseModel):
    """Critical sites that were taken out of another order."""

    due_on: date
    is_free_to_cancel: bool


class LeasedLineFacts(BaseModel):
    spend_band: SpendBand
    requested_on: date
    # Until it is placed, what others compete for is looked up afresh at each pricing.
    is_placed: bool = False
    effective_on: date | None = None

    exchanges: dict[str, KnownExchange] = {}
    confirmed_km: dict[str, Decimal] = {}
    flow_names: dict[int, str] = {}
    slots: dict[str, dict[str, list[int]]] = {}
    is_copper_in_one_building: bool | None = None
    # The exchange that staff found for a move that does not stay within its building.
    found_exchange: str = ""
    study: str = ""
    study_days: int | None = None
    annual_plan: str = ""
    planned: Planned | None = None
    keeps_base_time: bool = False
    left_out: list[str] = []
    deferral: Deferral | None = None
    former_agreement: int | None = None

    # The plant that it changes, the orders that were open on it, and those that must come first.
    about: str = ""
    follows: list[str] = []
    waits_for: list[str] = []
    # Those of them that build something which it cannot do without.
    needs: list[str] = []
    behind: Behind | None = None
    # The order of the other circuit of a pair, if that was still open.
    twin_order: str = ""

    # Worked out anew at each pricing.
    promise: Promise = Promise()
    touches: list[str] = []
    unconfirmed_km: dict[str, Decimal] = {}
    standard_fees: dict[str, Figure] = {}

    @classmethod
    def of(cls, order: Order) -> "LeasedLineFacts":
        return cls.model_validate(order.facts)

    def to_json(self) -> Json:
        return self.model_dump(mode="json", exclude_defaults=True, context=FOR_STORAGE)
