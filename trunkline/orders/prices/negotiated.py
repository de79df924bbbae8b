from pydantic import BaseModel, TypeAdapter

from trunkline.catalog.agreed_terms import AgreedTerms
from trunkline.core.fields import TypedJSONField
from trunkline.core.figures import PriceLine
from trunkline.orders.prices.ramps import RampStep


class Negotiated(BaseModel, frozen=True):
    """All that an order has beyond its price list. Like that list, it is fixed when it is priced.

    `extra_lines`, such as construction charges, and a `ramp` come only from a sales quote.
    """

    prices: tuple[AgreedTerms, ...] = ()
    extra_lines: tuple[PriceLine, ...] = ()
    ramp: tuple[RampStep, ...] = ()


class NegotiatedField(TypedJSONField):
    """Null stands for nothing negotiated."""

    adapter = TypeAdapter(Negotiated)
