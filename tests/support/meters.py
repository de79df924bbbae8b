"""Meters of each kind on a leased line, which has none of its own."""

from decimal import Decimal

from tests.support.world import LEASED_LINE
from trunkline import sdk
from trunkline.usage.meters.terms import METER_TERMS

POWER = sdk.Meter("power", sdk.Phrase.of("Power"), sdk.MeterKind.QUANTITY, "kWh")
WATER = sdk.Meter("water", sdk.Phrase.of("Water"), sdk.MeterKind.COUNTER, "m³")
TRAFFIC = sdk.Meter("traffic", sdk.Phrase.of("Traffic"), sdk.MeterKind.SAMPLES, "Mbit/s")


class ThreeMeters(sdk.MeterTerms):
    """Power is 0.25 a kWh for 10 kWh a day, and 0.40 beyond. Water is 2.00 a m³.

    Traffic is 1.00 for each Mbit/s of the highest sample.
    """

    def meters(self, version):
        return [POWER, WATER, TRAFFIC]

    def charges(self, version, meter, days, measured):
        if meter == TRAFFIC:
            amounts = {"peak": max(map(max, measured.samples))}
        elif meter == WATER:
            amounts = {"water": 2 * measured.quantity}
        else:
            within = min(measured.quantity, 10 * days.days)
            amounts = {"within": within * Decimal("0.25")}
            if beyond := measured.quantity - within:
                amounts["beyond"] = beyond * Decimal("0.40")
        return [
            sdk.MeterCharge(
                key, sdk.Phrase.of(key), sdk.Figure(amount=sdk.round_half_up(amount), steps=[])
            )
            for key, amount in amounts.items()
        ]


def meter_leased_lines(patches):
    patches.setitem(METER_TERMS._entries, LEASED_LINE, ThreeMeters())
