"""Tables in which a measure picks one row."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, TypeVar

from trunkline.core.money import Exact

T = TypeVar("T")


@dataclass(frozen=True)
class Band(Generic[T]):
    """One row of a table of bands: its upper limit, and the value that holds up to there.

    Bands are given with rising limits. The last takes all the rest, so its limit may be None.
    """

    limit: Decimal | int | None
    value: T


def band_for(measure: Exact, bands: Sequence[Band[T]], *, includes_limit: bool = True) -> T:
    """The value of the band in which a measure lies.

    Unless a band `includes_limit`, a measure that is exactly on it belongs to the next.
    """
    for band in bands:
        if band.limit is None or measure < band.limit or (includes_limit and measure == band.limit):
            return band.value
    return bands[-1].value
