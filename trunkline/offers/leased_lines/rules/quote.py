"""The price of one circuit (§3, Allegato A §1, Allegato C)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.catalog.rules import Quote, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine, Recurrence, total_of
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Flag, Label, Schema
from trunkline.offers.leased_lines.circuits import SpeedClass, SpendBand, TermYears
from trunkline.offers.leased_lines.rules import inputs
from trunkline.offers.leased_lines.rules.list_prices import ListPrices, Working, percent_line
from trunkline.offers.leased_lines.rules.premiums import premium_lines

_OPTIONS = _("Options")


class Planned(TextChoices):
    WITHIN = "within", _("Within the plan's tolerance")
    ABOVE = "above", _("Above the plan's tolerance")


class End(Schema):
    colocated: Annotated[Flag, Label(_("Colocated with the exchange"))] = False
    protected: Annotated[Flag, Label(_("Protected access"))] = False
    separate_equipment: Annotated[Flag, Label(_("Separate equipment"))] = False


class QuoteInput(RuleInput):
    circuit: inputs.CircuitField
    distance_km: Annotated[inputs.Kilometres, Label(_("Distance (km)"))]
    term_years: inputs.TermField = TermYears.ONE
    spend_band: inputs.BandField = SpendBand.UP_TO_3M
    planned: Annotated[Planned | None, Label(_("Planned order"))] = None
    ends: Annotated[
        list[End], Field(min_length=2, max_length=2), Label(_("Sites"), rows=inputs.SITES)
    ] = [End(), End()]
    temporary: Annotated[Flag, Label(_("Temporary circuit"), section=_OPTIONS)] = False
    special_quality: Annotated[Flag, Label(_("Special quality (M.1020)"), section=_OPTIONS)] = False
    route_diversity: Annotated[Flag, Label(_("Route diversity"), section=_OPTIONS)] = False
    extends_fraction: Annotated[
        Flag, Label(_("Extends a fractional circuit"), section=_OPTIONS)
    ] = False
    feasibility_study: Annotated[Flag, Label(_("After a feasibility study"), section=_OPTIONS)] = (
        False
    )
    premium_provisioning: Annotated[Flag, Label(_("Premium provisioning"), section=_OPTIONS)] = (
        False
    )
    premium_repair: Annotated[Flag, Label(_("Premium repair"), section=_OPTIONS)] = False
    premium_availability: Annotated[Flag, Label(_("Premium availability"), section=_OPTIONS)] = (
        False
    )


def quote(request: QuoteInput, tariff: Tariff) -> Quote:
    _check_offered(request)
    pricer = _Pricer(request, tariff)
    lines = [*pricer.activation(), *pricer.rental(), *pricer.protection(), *pricer.premiums()]
    return Quote.of(lines)


def _check_offered(request: QuoteInput) -> None:
    circuit = request.circuit
    inputs.check_term(circuit, request.term_years)
    if request.planned:
        inputs.check_from_2m(circuit, "planned")
    if request.special_quality:
        only_if(
            circuit.is_analogue, _("Special quality is for analogue circuits."), "special_quality"
        )
    if request.extends_fraction:
        only_if(
            circuit.is_fractional, _("Only a TUG-3 circuit can be extended."), "extends_fraction"
        )
    if request.route_diversity:
        only_if(circuit.is_155m, _("Route diversity is for 155 Mbit/s."), "route_diversity")
    if request.premium_provisioning:
        message = _("Premium provisioning is for speeds above 64 kbit/s and up to 155 Mbit/s.")
        only_if(circuit.has_premium_provisioning, message, "premium_provisioning")
    for index, end in enumerate(request.ends):
        if end.colocated:
            inputs.check_from_2m(circuit, f"ends.{index}.colocated")
        if end.protected:
            message = _("Protected access is for 2, 34 and 155 Mbit/s.")
            only_if(circuit.can_be_protected, message, f"ends.{index}.protected")
        if end.separate_equipment:
            message = _("Separate equipment needs route diversity.")
            only_if(request.route_diversity, message, f"ends.{index}.separate_equipment")
    if request.temporary:
        inputs.check_temporary(circuit)
        extras = [
            request.term_years is not TermYears.ONE,
            request.planned,
            request.premium_provisioning,
            request.premium_repair,
            request.premium_availability,
            *(end.protected for end in request.ends),
        ]
        message = _("A temporary circuit has no plan, longer term, protection or premium option.")
        only_if(not any(extras), message, "temporary")


class _Pricer:
    def __init__(self, request: QuoteInput, tariff: Tariff) -> None:
        self.request, self.tariff = request, tariff
        band = SpendBand.UP_TO_3M if request.temporary else request.spend_band
        self.prices = ListPrices(tariff, request.circuit, request.term_years, band)
        self.ends = list(zip("AB", request.ends, strict=True))

    def activation(self) -> Iterator[PriceLine]:
        request = self.request
        working = self.prices.activation(
            planned=bool(request.planned), extends_fraction=request.extends_fraction
        )
        if request.planned is Planned.ABOVE:
            percent = self.tariff.value("plans", "above_tolerance", "value")
            working = working.plus_percent(percent, Phrase.of(Planned.ABOVE.label), "§1.3")
        for site, _end in self.ends:
            label = Phrase("Activation, site {site}", site=site)
            yield self._line(f"activation.{site}", label, working, "one_off")

    def rental(self) -> Iterator[PriceLine]:
        for site, end in self.ends:
            label, working = Phrase("Access, site {site}", site=site), self._access(end)
            yield self._line(f"access.{site}", label, working, in_penalty_base=True)
        working = self.prices.transmission(self.request.distance_km)
        yield self._line("transmission", Phrase("Transmission"), working, in_penalty_base=True)
        if self.request.special_quality:
            price = self.tariff.value("special_quality", "end", "price")
            step = Phrase(
                "Special quality at one end: {price}.", price=price, clause="Allegato A §1.1"
            )
            for site, _end in self.ends:
                label = Phrase("Special quality, site {site}", site=site)
                yield self._line(f"special_quality.{site}", label, Working(price, [step]))

    def protection(self) -> Iterator[PriceLine]:
        for site, end in self.ends:
            access = self._access(end).amount
            if end.protected:
                label = Phrase("Protected access, site {site}", site=site)
                yield self._share(f"protected.{site}", label, "protected", access, "§1.6.1")
            if end.separate_equipment:
                label = Phrase("Separate equipment, site {site}", site=site)
                row = f"separate_equipment_{self.request.term_years.value}y"
                yield self._share(f"separate_equipment.{site}", label, row, access, "§1.6.3")
        if self.request.route_diversity:
            rental = total_of(self.rental(), "monthly")
            label = Phrase("Route diversity")
            yield self._share("route_diversity", label, "route_diversity", rental, "§1.6.2")

    def premiums(self) -> Iterator[PriceLine]:
        request = self.request
        if request.premium_provisioning:
            label = Phrase("Premium provisioning")
            yield self._line("premium_provisioning", label, self._provisioning(), "one_off")
        yield from premium_lines(
            request.circuit, request.premium_repair, request.premium_availability, self.tariff
        )

    def _provisioning(self) -> Working:
        request, circuit = self.request, self.request.circuit
        if request.planned is Planned.WITHIN:
            return Working(ZERO, [Phrase("Free for a planned circuit.", clause="Allegato B §1.3")])
        if request.feasibility_study:
            return Working(
                ZERO, [Phrase("Free after a feasibility study.", clause="Allegato B §1.1")]
            )
        row = "nx64" if circuit.speed_class is SpeedClass.NX64 else circuit.speed
        price = self.tariff.value("premium_provisioning", row, "price")
        step = Phrase("Premium provisioning, once: {price}.", price=price, clause="Allegato C §1.2")
        return Working(price, [step])

    def _access(self, end: End) -> Working:
        return self.prices.access(colocated=end.colocated)

    def _share(self, key: str, label: Phrase, row: str, base: Decimal, clause: str) -> PriceLine:
        percent = self.tariff.value("surcharges", row, "percent")
        return self._line(key, label, percent_line(label, base, percent, f"Allegato A {clause}"))

    def _line(
        self,
        key: str,
        label: Phrase,
        working: Working,
        recurrence: Recurrence = "monthly",
        *,
        in_penalty_base: bool = False,
    ) -> PriceLine:
        if self.request.temporary:
            working = working.as_temporary(self.tariff)
        return working.line(key, label, recurrence, in_penalty_base=in_penalty_base)


RULE = Rule(
    "leased_lines.quote",
    _("Price of a circuit"),
    _("Activation and monthly fees of a point-to-point circuit, with any option."),
    QuoteInput,
    Quote,
    quote,
)
