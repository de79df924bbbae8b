"""The price of a multipoint circuit (Allegato A §1.2)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Quote, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import unit_price
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Label
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices, Working

FEWEST_BRANCHES = 2
MAX_LEGS = 200


class MultipointInput(RuleInput):
    circuit: inputs.CircuitField
    legs_km: Annotated[
        list[inputs.Kilometres],
        Field(max_length=MAX_LEGS),
        Label(_("Distances (km)"), _("One for each outlying site, with spaces between them.")),
    ] = []
    branch_points: Annotated[Count, Label(_("Branch points"))] = 0
    active_branches: Annotated[Count, Label(_("Active branches"))] = 0


def multipoint_quote(request: MultipointInput, tariff: Tariff) -> Quote:
    inputs.check_multipoint(request.circuit)
    sites = len(request.legs_km) + 1
    inputs.check_site_count(sites, "legs_km")
    message = _("A multipoint circuit has at least one branch point, with two branches.")
    only_if(request.branch_points, message, "branch_points")
    only_if(request.active_branches >= FEWEST_BRANCHES, message, "active_branches")
    prices = ListPrices(tariff, request.circuit)
    lines = [
        *inputs.numbered([[prices.activation_line(), prices.access_line()]] * sites, _("Site")),
        *inputs.numbered([[prices.transmission_line(km)] for km in request.legs_km], _("Leg")),
        *branch_lines(request.circuit, request.branch_points, request.active_branches, tariff),
    ]
    return Quote.of(lines)


def branch_lines(
    circuit: Circuit, points: int, branches: int, tariff: Tariff
) -> Iterator[PriceLine]:
    for column, count, label in (
        ("point", points, Phrase("Branch points")),
        ("branch", branches, Phrase("Active branches")),
    ):
        price = branch_price(circuit, column, tariff)
        fee = unit_price(count, price, "Allegato A §1.2", label)
        yield Working.of(fee).line(column, label, in_penalty_base=True)


def branch_price(circuit: Circuit, column: str, tariff: Tariff) -> Decimal:
    return tariff.value("multipoint", "analogue" if circuit.is_analogue else "digital", column)


RULE = Rule(
    "leased_lines.multipoint_quote",
    _("Price of a multipoint circuit"),
    _("One main site, joined to two or more outlying ones."),
    MultipointInput,
    Quote,
    multipoint_quote,
)
