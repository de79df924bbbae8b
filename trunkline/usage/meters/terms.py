"""An offer's terms for what is metered on a service, and what a month of it costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple, Protocol

from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.registry import Registry
from trunkline.orders.services.models import ServiceVersion


class MeterKind(StrEnum):
    """How a meter is read."""

    # What was used in a month, such as 1,440 kWh.
    QUANTITY = "quantity"
    # A register that only rises. A month's use is the difference between two readings.
    COUNTER = "counter"
    # Inbound and outbound rates, every few minutes.
    SAMPLES = "samples"


@dataclass(frozen=True)
class Meter:
    """Something that is measured on a service, and charged for after each calendar month."""

    key: str
    label: Phrase
    kind: MeterKind
    unit: str


class Sample(NamedTuple):
    """The rates of traffic at one moment."""

    inbound: Decimal
    outbound: Decimal


@dataclass(frozen=True)
class Measured:
    """What a meter measured in a month: a `quantity` or, if it takes them, `samples`."""

    quantity: Decimal = Decimal(0)
    samples: Sequence[Sample] = ()


class MeterCharge(NamedTuple):
    """One line of a month's usage. `key` names it among the lines of its meter."""

    key: str
    label: Phrase
    figure: Figure


class MeterTerms(Protocol):
    """An offer's terms for metered use."""

    def meters(self, version: ServiceVersion) -> Sequence[Meter]: ...

    def charges(
        self, version: ServiceVersion, meter: Meter, days: Span, measured: Measured
    ) -> Sequence[MeterCharge]:
        """For the days of one month on which the service ran. `version` is that of the last."""


# By the key of a product.
METER_TERMS = Registry[MeterTerms]()
