"""The monthly share of the two premium options that are priced by the year (Allegato C §2-3)."""

from collections.abc import Iterator
from fractions import Fraction

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.core.money import round_half_up
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.circuits import Circuit
from trunkline.offers.leased_lines.rules.list_prices import Working

REPAIR, AVAILABILITY = "premium_repair", "premium_availability"
PREMIUMS = (REPAIR, AVAILABILITY)


def premium_lines(
    circuit: Circuit, repair: bool, availability: bool, tariff: Tariff
) -> Iterator[PriceLine]:
    if repair:
        yield _twelfth(circuit, REPAIR, "yearly", Phrase("Premium repair"), tariff)
    if availability:
        column = "with_repair" if repair else "alone"
        yield _twelfth(circuit, AVAILABILITY, column, Phrase("Premium availability"), tariff)


def _twelfth(circuit: Circuit, table: str, column: str, label: Phrase, tariff: Tariff) -> PriceLine:
    yearly = tariff.value(table, circuit.speed_class, column)
    amount = round_half_up(Fraction(yearly) / 12)
    step = Phrase(
        "{what}: {yearly} a year / 12 = {result}.",
        what=label,
        yearly=yearly,
        result=amount,
        clause=tariff.clause(table),
    )
    return Working(amount, [step]).line(table, label)
