"""The fees for changing a circuit (Allegato A §2)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import FeeResult, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import Band, flat_price, share_of, volume_price
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY, Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Amount, Count, Day, Flag, Label, listed, require, require_order
from trunkline.offers.leased_lines.circuits import Circuit, SpeedClass, SpendBand, TermYears
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices
from trunkline.offers.leased_lines.rules.termination import fees_left

_MOVE = _("For a relocation")
_FREE_CLASSES = ((Circuit.K1_2, Circuit.K64), (Circuit.K128, Circuit.M2))


class ChangeKind(TextChoices):
    SPEED = "speed", _("Change of speed")
    RELOCATION = "relocation", _("Relocation")
    INTERFACE = "interface", _("Change of interface")
    ANALOGUE_CONVERSION = "analogue_conversion", _("Analogue conversion")
    TAKEOVER = "takeover", _("Takeover")


class ChangeInput(RuleInput):
    kind: Annotated[ChangeKind, listed(str), Label(_("Change"))]
    circuit: Annotated[inputs.ListedCircuit | None, Label(_("Circuit"))] = None
    term_years: inputs.TermField = TermYears.ONE
    spend_band: inputs.BandField = SpendBand.UP_TO_3M
    new_circuit: Annotated[inputs.ListedCircuit | None, Label(_("New speed"))] = None
    count: Annotated[Count | None, Field(ge=1), Label(_("Circuits taken over"))] = None
    started_on: Annotated[Day | None, Label(_("In service since"), section=_MOVE)] = None
    requested_on: Annotated[Day | None, Label(_("Requested on"), section=_MOVE)] = None
    monthly_fee: Annotated[Amount | None, Label(_("Monthly fee"), section=_MOVE)] = None
    same_building: Annotated[Flag, Label(_("Within the same building"), section=_MOVE)] = False


def change(request: ChangeInput, tariff: Tariff) -> FeeResult:
    figures = _figures(request, tariff)
    steps = [step for figure in figures for step in figure.steps]
    return FeeResult(fee=total(figure.amount for figure in figures), steps=steps)


def _figures(request: ChangeInput, tariff: Tariff) -> list[Figure]:
    if request.kind is ChangeKind.TAKEOVER:
        return [takeover_fee(require(request.count, "count"), tariff)]
    circuit = require(request.circuit, "circuit")
    priced = (
        require(request.new_circuit, "new_circuit") if request.kind is ChangeKind.SPEED else circuit
    )
    inputs.check_term(priced, request.term_years)
    prices = ListPrices(tariff, priced, request.term_years, request.spend_band)
    match request.kind:
        case ChangeKind.SPEED:
            return [speed_fee(circuit, prices, ends=2)]
        case ChangeKind.INTERFACE:
            return [interface_fee(prices)]
        case ChangeKind.ANALOGUE_CONVERSION:
            return [conversion_fee(circuit, "wires", tariff)]
    require_order(request, "started_on", "requested_on")
    early = early_move_fee(
        require(request.started_on, "started_on"),
        require(request.requested_on, "requested_on"),
        require(request.monthly_fee, "monthly_fee"),
        tariff,
    )
    return [move_fee(prices, request.same_building), early]


def speed_fee(old: Circuit, new: ListPrices, *, ends: int) -> Figure:
    message = _("Only digital circuits change their speed.")
    only_if(not old.is_analogue, message, "circuit")
    only_if(not new.circuit.is_analogue, message, "new_circuit")
    if any(old.is_between(*speeds) and new.circuit.is_between(*speeds) for speeds in _FREE_CLASSES):
        step = Phrase(
            "Both speeds are of one class, so no activation is due.", clause="Allegato A §2.2"
        )
        return Figure(amount=ZERO, steps=[step])
    return new.activation().times(ends, "Allegato A §2.2")


def move_fee(prices: ListPrices, same_building: bool) -> Figure:
    if same_building and prices.circuit.speed_class is not SpeedClass.HIGH:
        return _share_of_activation(
            prices, "same_building", Phrase("Within the same building"), "Allegato A §2.4"
        )
    return prices.activation().rounded()


def early_move_fee(
    started_on: date, requested_on: date, monthly_fee: Decimal, tariff: Tariff
) -> Figure:
    left = Span(requested_on + DAY, term_end(started_on, tariff.limit("relocation_months")))
    return fees_left(monthly_fee, left, "Allegato A §2.4")


def interface_fee(prices: ListPrices) -> Figure:
    message = _("The interface can be changed on digital circuits of up to 2 Mbit/s.")
    only_if(prices.circuit.is_between(Circuit.K1_2, Circuit.M2), message, "circuit")
    return _share_of_activation(
        prices, "interface", Phrase("Change of interface"), "Allegato A §2.5"
    )


def conversion_fee(circuit: Circuit, row: str, tariff: Tariff) -> Figure:
    """`row` is "wires" or "quality"."""
    only_if(circuit.is_analogue, _("Only analogue circuits can be converted."), "circuit")
    price, what = tariff.value("changes", row, "price"), tariff.layout.grids["changes"].rows[row]
    return flat_price(what, price, "Allegato A §2.3")


def takeover_fee(count: int, tariff: Tariff) -> Figure:
    """Also for a change of site holder. The table gives each tier's start, not its end."""
    rows = tariff.rows("takeover")
    ends = [tariff.count("takeover", row, "more_than") for row in rows[1:]]
    prices = [tariff.value("takeover", row, "price") for row in rows]
    return volume_price(count, list(map(Band, [*ends, None], prices)), "Allegato A §2.1")


def _share_of_activation(prices: ListPrices, row: str, what: Phrase, clause: str) -> Figure:
    activation, percent = prices.activation(), prices.tariff.value("changes", row, "percent")
    return share_of(what, activation.amount, percent, clause).after(activation.rounded())


RULE = Rule(
    "leased_lines.change",
    _("Fee for a change"),
    _("A change of speed, place, interface or owner, on a circuit in service."),
    ChangeInput,
    FeeResult,
    change,
)
