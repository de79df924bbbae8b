"""The price of a line on a connected site or in Zone Forfaitaire 0 (Annexe 1)."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import Quote, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Flag, Label
from trunkline.offers.fibre.choices import LineSpeed
from trunkline.offers.fibre.rules import inputs

_OPTIONS = _("Options")


class LineQuoteInput(RuleInput):
    speed: inputs.SpeedField
    commitment: inputs.CommitmentField
    national_backhaul: Annotated[Flag, Label(_("Collecte Nationale"), section=_OPTIONS)] = False
    sla_plus: Annotated[Flag, Label(_("SLA Plus"), section=_OPTIONS)] = False
    bronze: Annotated[Flag, Label(_("Sécurisation Bronze"), section=_OPTIONS)] = False
    spanning_tree: Annotated[Flag, Label(_("Spanning tree"), section=_OPTIONS)] = False
    option_plus: Annotated[Flag, Label(_("Option Plus"), section=_OPTIONS)] = False
    extra_cabling: Annotated[
        Flag, Label(_("Desserte interne complémentaire"), section=_OPTIONS)
    ] = False


def quote(request: LineQuoteInput, tariff: Tariff) -> Quote:
    message = _("Sécurisation Bronze excludes spanning tree (STAS 4.5).")
    only_if(not (request.bronze and request.spanning_tree), message, "spanning_tree")
    message = _("Option Plus needs 100 Mbit/s free on the 1 Gbit/s uplink (STAS 4.6).")
    only_if(not (request.option_plus and request.speed is LineSpeed.G1), message, "option_plus")

    def line(table: str, row: str, label: Phrase, *, in_penalty_base: bool = False) -> PriceLine:
        price = round_half_up(tariff.value(table, row, str(request.commitment.value)))
        step = Phrase(
            "{what}, on {commitment}: {price}.",
            what=label,
            commitment=request.commitment.label,
            price=price,
            clause=tariff.clause(table),
        )
        return PriceLine(
            key=f"{table}.{row}",
            label=label,
            recurrence="one_off" if table == "access" else "monthly",
            amount=price,
            steps=[step],
            in_penalty_base=in_penalty_base,
        )

    speed, name = str(request.speed.value), request.speed.label
    lines = [
        line("access", "line", Phrase("Access fee (FAS)")),
        line("line", speed, Phrase("Line at {speed}", speed=name), in_penalty_base=True),
    ]
    # Bronze brings one Collecte Nationale, unless the line has it already.
    if request.national_backhaul or request.bronze:
        lines.append(line("backhaul", speed, Phrase("Collecte Nationale"), in_penalty_base=True))
    if request.sla_plus:
        lines.append(line("options", "sla_plus", Phrase("SLA Plus"), in_penalty_base=True))
    if request.extra_cabling:
        lines.append(line("access", "extra_cabling", Phrase("Desserte interne complémentaire")))
    for option, label in (
        ("bronze", Phrase("Sécurisation Bronze")),
        ("option_plus", Phrase("Option Plus")),
    ):
        if getattr(request, option):
            lines.append(line("access", option, Phrase("{option}, access fee", option=label)))
            lines.append(line("options", option, label))
    return Quote.of(lines)


RULE = Rule(
    "fibre.quote",
    _("Price of a line"),
    _("Access and monthly fees on a connected site or in Zone Forfaitaire 0, with any option."),
    LineQuoteInput,
    Quote,
    quote,
)
