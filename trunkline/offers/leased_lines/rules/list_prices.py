"""Reading the price tables of §3 for one circuit, term and spend band."""

from dataclasses import dataclass
from decimal import Decimal

from trunkline.catalog.tariff import Tariff
from trunkline.clauses import share_of, surcharged, unit_price
from trunkline.core.figures import Figure, PriceLine, Recurrence
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit, SpeedClass, SpendBand, TermYears
from trunkline.offers.leased_lines.tariffs.prices import activation_table, monthly_table


@dataclass(frozen=True)
class Working:
    """An amount that has not been rounded, and how it was reached."""

    amount: Decimal
    steps: list[Phrase]

    @classmethod
    def of(cls, figure: Figure) -> "Working":
        return cls(figure.amount, figure.steps)

    def plus_percent(self, percent: Decimal, why: Phrase, clause: str) -> "Working":
        raised = surcharged(why, self.amount, percent, clause)
        return Working(raised.amount, [*self.steps, *raised.steps])

    def rounded(self) -> Figure:
        return Figure(amount=round_half_up(self.amount), steps=self.steps)

    def times(self, count: int, clause: str) -> Figure:
        if count == 1:
            return self.rounded()
        return unit_price(count, self.amount, clause).after(self.rounded())

    def line(
        self,
        key: str,
        label: Phrase,
        recurrence: Recurrence = "monthly",
        *,
        in_penalty_base: bool = False,
    ) -> PriceLine:
        return PriceLine(
            key=key,
            label=label,
            recurrence=recurrence,
            amount=round_half_up(self.amount),
            steps=self.steps,
            in_penalty_base=in_penalty_base,
        )

    def as_temporary(self, tariff: Tariff) -> "Working":
        percent = tariff.value("surcharges", "temporary", "percent")
        return self.plus_percent(percent, Phrase("Temporary circuit"), "Allegato A §1.7")


def percent_line(what: Phrase, base: Decimal, percent: Decimal, clause: str) -> Working:
    return Working.of(share_of(what, base, percent, clause))


@dataclass(frozen=True)
class ListPrices:
    """Looks up one circuit's prices.

    By default the standard offer in the lower band, on which fees and surcharges are based.
    """

    tariff: Tariff
    circuit: Circuit
    term: TermYears = TermYears.ONE
    band: SpendBand = SpendBand.UP_TO_3M

    def activation(self, *, planned: bool = False, extends_fraction: bool = False) -> Working:
        if self.circuit.is_analogue:
            table, row = "activation_analogue", "analogue"
        else:
            table = activation_table(
                SpendBand.UP_TO_3M if self.circuit.has_one_price else self.band
            )
            row = "155m_extension" if extends_fraction else self._activation_row()
        price = self.tariff.value(table, row, "planned" if planned else f"{self.term.value}y")
        if planned:
            step = Phrase(
                "Planned activation of one end: {price}.", price=price, clause="§1.3, §3.1.1"
            )
        else:
            step = Phrase(
                "Activation of one end ({basis}): {price}.",
                basis=self._basis(),
                price=price,
                clause=self.tariff.clause(table),
            )
        return Working(price, [step])

    def access(self, *, colocated: bool) -> Working:
        price, clause = self._monthly("colocated" if colocated else "access"), self._clause()
        facts = {"basis": self._basis(), "price": price}
        if colocated:
            step = Phrase("Access at a colocated end ({basis}): {price}.", clause=clause, **facts)
        else:
            step = Phrase("Access at one end ({basis}): {price}.", clause=clause, **facts)
        return Working(price, [step])

    def transmission(self, distance_km: Decimal) -> Working:
        km, clause = int(round_half_up(distance_km, 0)), self._clause()
        steps = []
        if km != distance_km:
            steps.append(
                Phrase(
                    "{distance} km rounds to {km} km.", distance=distance_km, km=km, clause=clause
                )
            )
        near = self.tariff.count("distance_classes", "near", "up_to_km")
        middle = self.tariff.count("distance_classes", "middle", "up_to_km")
        if km <= near:
            rate = self._monthly("near_per_km")
            amount = km * rate
            formula = Phrase("{km} km × {rate}", km=km, rate=rate)
            distance_class = Phrase("up to {km} km", km=near)
        else:
            name = "middle" if km <= middle else "far"
            rate, fixed = self._monthly(f"{name}_per_km"), self._monthly(f"{name}_fixed")
            # The rate applies to the whole distance: only then do the classes meet.
            amount = km * rate + fixed
            formula = Phrase("{km} km × {rate} + {fixed}", km=km, rate=rate, fixed=fixed)
            distance_class = (
                Phrase("{first}–{last} km", first=near + 1, last=middle)
                if km <= middle
                else Phrase("over {km} km", km=middle)
            )
        steps.append(
            Phrase(
                "{formula} = {result}, class {distance_class} ({basis}).",
                formula=formula,
                result=round_half_up(amount),
                distance_class=distance_class,
                basis=self._basis(),
                clause=clause,
            )
        )
        return Working(amount, steps)

    def activation_line(self) -> PriceLine:
        return self.activation().line("activation", Phrase("Activation"), "one_off")

    def access_line(self, *, colocated: bool = False) -> PriceLine:
        return self.access(colocated=colocated).line(
            "access", Phrase("Access"), in_penalty_base=True
        )

    def transmission_line(self, distance_km: Decimal) -> PriceLine:
        return self.transmission(distance_km).line(
            "transmission", Phrase("Transmission"), in_penalty_base=True
        )

    def _activation_row(self) -> str:
        if self.circuit.has_one_price:
            return "under_64k"
        if self.circuit.speed_class is SpeedClass.NX64:
            return "nx64"
        return "155m_fraction" if self.circuit.is_fractional else self.circuit.removesuffix("-e1")

    def _monthly(self, column: str) -> Decimal:
        table = monthly_table(self.circuit, self.term, self.band)
        return self.tariff.value(table, self.circuit.value, column)

    def _clause(self) -> str:
        return self.tariff.clause(monthly_table(self.circuit, self.term, self.band))

    def _basis(self) -> Phrase:
        if self.circuit.has_one_price:
            return Phrase.of(self.circuit.label)
        if self.band is SpendBand.OVER_3M:
            return Phrase(
                "{circuit}, {term}, upper spend band",
                circuit=self.circuit.label,
                term=self.term.label,
            )
        return Phrase(
            "{circuit}, {term}, lower spend band", circuit=self.circuit.label, term=self.term.label
        )
