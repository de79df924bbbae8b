"""Fields that several rules ask for."""

from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import only_if
from trunkline.core.schemas import Amount, Label, listed
from trunkline.offers.leased_lines.circuits import Circuit, ProductKind, SpeedClass, TermYears

MAX_KM = 20_000
PENALTY = _("For the penalty")

ListedCircuit = Annotated[Circuit, listed(str)]
CircuitField = Annotated[ListedCircuit, Label(_("Circuit"))]
TermField = Annotated[TermYears, listed(int), Label(_("Minimum term"))]
ProductField = Annotated[ProductKind, Label(_("Product"))]
Kilometres = Annotated[Decimal, Field(ge=0, le=MAX_KM, decimal_places=20)]
MonthlyFeeField = Annotated[
    Amount | None, Label(_("Monthly fee"), _("Access plus transmission, without options."), PENALTY)
]

SITES = (_("Site A"), _("Site B"))


def check_temporary(circuit: Circuit) -> None:
    message = _("Temporary circuits go up to 2 Mbit/s (Allegato A §1.7).")
    only_if(circuit.speed_class is not SpeedClass.HIGH, message, "circuit")
