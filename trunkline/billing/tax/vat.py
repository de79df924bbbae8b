"""VAT is worked out once for each rate, on the sum of its lines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from pydantic import BaseModel

from trunkline.core.money import ZERO, percent_of, round_half_up, total


class Taxation(NamedTuple):
    """A rate of VAT, which is None outside its scope. One of 0 that has a reason is exempt."""

    rate: Decimal | None
    reason: str = ""

    @property
    def is_exempt(self) -> bool:
        return self.rate is not None and bool(self.reason)


class VatBand(BaseModel, frozen=True):
    """A document's base and VAT at one rate.

    `rate` is None for amounts outside the scope of VAT.
    """

    rate: Decimal | None
    base: Decimal
    vat: Decimal
    reason: str = ""

    @property
    def taxation(self) -> Taxation:
        return Taxation(self.rate, self.reason)


def vat_on(base: Decimal, rate: Decimal | None, places: int = 2) -> Decimal:
    return round_half_up(percent_of(base, rate or 0), places)


def vat_bands(
    lines: Iterable[tuple[Decimal, Taxation | Decimal | None]],
    after: Sequence[VatBand] = (),
    places: int = 2,
) -> list[VatBand]:
    """From each line's amount and rate, rounded to the `places` of their currency.

    A credit note is rounded together with those that it comes `after` on the same invoice, so
    that all of them add up to the invoice's VAT and not a cent more.
    """
    bases: dict[Taxation, Decimal] = defaultdict(lambda: ZERO)
    for amount, taxed in lines:
        bases[taxed if isinstance(taxed, Taxation) else Taxation(taxed)] += amount
    bands = []
    for (rate, reason), base in bases.items():
        earlier = [band for band in after if band.taxation == (rate, reason)]
        vat_so_far = vat_on(base + total(band.base for band in earlier), rate, places)
        vat = vat_so_far - total(band.vat for band in earlier)
        bands.append(VatBand(rate=rate, base=base, vat=vat, reason=reason))
    return bands
