"""The price of an RPV-D (Allegato A §1.3-1.5)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Quote, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import flat_price
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Flag, Label, Schema
from trunkline.offers.leased_lines.circuits import Circuit, SpeedClass, SpendBand, TermYears
from trunkline.offers.leased_lines.rules import capacity, inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices, Working

MAX_PARTS = 1000


class NetworkEnd(Schema):
    circuit: Annotated[inputs.ListedCircuit, Label(_("Speed"))]
    colocated: Annotated[Flag, Label(_("Colocated with the exchange"))] = False


class NetworkFlow(Schema):
    a: Annotated[Count, Label(_("From end"), is_row_number=True)]
    b: Annotated[Count, Label(_("To end"), is_row_number=True)]
    circuit: Annotated[inputs.ListedCircuit, Label(_("Speed"))]
    distance_km: Annotated[inputs.Kilometres, Label(_("Distance (km)"))]


class NetworkInput(RuleInput):
    term_years: inputs.TermField = TermYears.ONE
    spend_band: inputs.BandField = SpendBand.UP_TO_3M
    ends: Annotated[
        list[NetworkEnd], Field(max_length=MAX_PARTS), Label(_("End"), rows_shown=3)
    ] = []
    flows: Annotated[
        list[NetworkFlow], Field(max_length=MAX_PARTS), Label(_("Flow"), rows_shown=2)
    ] = []


def network_quote(request: NetworkInput, tariff: Tariff) -> Quote:
    _check(request)

    def prices(circuit: Circuit) -> ListPrices:
        return ListPrices(tariff, circuit, request.term_years, request.spend_band)

    ends = [
        [prices(end.circuit).activation_line(), *end_lines(prices(end.circuit), end.colocated)]
        for end in request.ends
    ]
    flows = [[prices(flow.circuit).transmission_line(flow.distance_km)] for flow in request.flows]
    is_fast = is_high_speed(
        [end.circuit for end in request.ends], [flow.circuit for flow in request.flows]
    )
    set_up = configuration_line("set_up", is_fast, request.term_years, tariff)
    return Quote.of([set_up, *inputs.numbered(ends, _("End")), *inputs.numbered(flows, _("Flow"))])


def is_high_speed(accesses: Iterable[Circuit], flows: Iterable[Circuit]) -> bool:
    return any(flow.is_2m_or_more for flow in flows) or any(
        access.speed_class is SpeedClass.HIGH for access in accesses
    )


def end_lines(prices: ListPrices, colocated: bool) -> list[PriceLine]:
    circuit, tariff = prices.circuit, prices.tariff
    table, row = (
        ("fast_network", circuit.speed)
        if circuit.speed_class is SpeedClass.HIGH
        else ("network", "end")
    )
    price = tariff.value(table, row, f"{prices.term.value}y")
    step = Phrase(
        "Management of one end ({circuit}, {term}): {price}.",
        circuit=circuit.label,
        term=prices.term.label,
        price=price,
        clause=tariff.clause(table),
    )
    management = Working(price, [step]).line(
        "management", Phrase("Network management"), in_penalty_base=True
    )
    return [prices.access_line(colocated=colocated), management]


def configuration_line(row: str, is_fast: bool, term: TermYears, tariff: Tariff) -> PriceLine:
    """`row` is "set_up" or "variation"."""
    table = "fast_network" if is_fast else "network"
    label = Phrase("Network set-up") if row == "set_up" else Phrase("Change of configuration")
    price = tariff.value(table, row, f"{term.value}y")
    return Working.of(flat_price(label, price, tariff.clause(table))).line(row, label, "one_off")


def _check(request: NetworkInput) -> None:
    inputs.check_site_count(len(request.ends), "ends")
    for index, end in enumerate(request.ends):
        capacity.check_access(end.circuit, f"ends.{index}.circuit")
        if end.colocated:
            inputs.check_from_2m(end.circuit, f"ends.{index}.colocated")
    carried: dict[int, list[Circuit]] = defaultdict(list)
    for index, flow in enumerate(request.flows):
        for side, end_index in (("a", flow.a), ("b", flow.b)):
            if end_index >= len(request.ends):
                raise InvalidInput(_("There is no such end."), field=f"flows.{index}.{side}")
            carried[end_index].append(flow.circuit)
        if flow.a == flow.b:
            raise InvalidInput(_("A flow joins two different sites."), field=f"flows.{index}.b")
        capacity.check_flow(flow.circuit, f"flows.{index}.circuit")
    for index, flows in carried.items():
        number = str(index + 1)
        capacity.check_load(number, request.ends[index].circuit, flows, f"ends.{index}.circuit")


RULE = Rule(
    "leased_lines.network_quote",
    _("Price of an RPV-D"),
    _("A private network of three or more sites, and the flows between them."),
    NetworkInput,
    Quote,
    network_quote,
)
