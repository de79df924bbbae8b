"""Fields that several rules ask for."""

from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from pydantic import Field

from trunkline.catalog.rules import only_if
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Label, listed
from trunkline.offers.leased_lines.circuits import (
    Circuit,
    ProductKind,
    SpeedClass,
    SpendBand,
    TermYears,
)

MAX_KM = 20_000
FEWEST_SITES = 3
PENALTY = _("For the penalty")

ListedCircuit = Annotated[Circuit, listed(str)]
CircuitField = Annotated[ListedCircuit, Label(_("Circuit"))]
TermField = Annotated[TermYears, listed(int), Label(_("Minimum term"))]
BandField = Annotated[SpendBand, Label(_("Spend band"))]
ProductField = Annotated[ProductKind, Label(_("Product"))]
Kilometres = Annotated[Decimal, Field(ge=0, le=MAX_KM, decimal_places=20)]
MonthlyFeeField = Annotated[
    Amount | None, Label(_("Monthly fee"), _("Access plus transmission, without options."), PENALTY)
]

SITES = (_("Site A"), _("Site B"))


def check_temporary(circuit: Circuit) -> None:
    message = _("Temporary circuits go up to 2 Mbit/s (Allegato A §1.7).")
    only_if(circuit.speed_class is not SpeedClass.HIGH, message, "circuit")


def check_multipoint(circuit: Circuit) -> None:
    only_if(circuit.has_one_price, _("Multipoint circuits go up to 19.2 kbit/s."), "circuit")


def check_term(circuit: Circuit, term: TermYears, field: str = "term_years") -> None:
    message = _("Below 64 kbit/s, the only term is one year.")
    only_if(term is TermYears.ONE or not circuit.has_one_price, message, field)


def check_from_2m(circuit: Circuit, field: str) -> None:
    only_if(circuit.is_2m_or_more, _("This needs 2 Mbit/s or more."), field)


def check_site_count(count: int, field: str) -> None:
    only_if(count >= FEWEST_SITES, _("This product needs at least three sites."), field)


def numbered(groups: list[list[PriceLine]], what: StrOrPromise) -> list[PriceLine]:
    """The lines of several sites or flows, each saying which it is for."""
    return [
        line.of_part(Phrase("{what} {number}", what=what, number=index + 1), f"{line.key}.{index}")
        for index, lines in enumerate(groups)
        for line in lines
    ]
