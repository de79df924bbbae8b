"""VAT is worked out once for each rate, on the sum of its lines."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from pydantic import BaseModel

from trunkline.core.money import ZERO, percent_of, round_half_up


class VatBand(BaseModel, frozen=True):
    """`rate` is None for amounts outside the scope of VAT."""

    rate: Decimal | None
    base: Decimal
    vat: Decimal


def vat_bands(lines: Iterable[tuple[Decimal, Decimal | None]]) -> list[VatBand]:
    """From each line's amount and rate."""
    bases: dict[Decimal | None, Decimal] = defaultdict(lambda: ZERO)
    for amount, rate in lines:
        bases[rate] += amount
    return [
        VatBand(rate=rate, base=base, vat=round_half_up(percent_of(base, rate or 0)))
        for rate, base in bases.items()
    ]
