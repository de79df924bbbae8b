"""When the provider's equipment is due back, and what keeping it costs (article 8)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.money import total
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, Phrase
from trunkline.offers.fibre.models import EquipmentReturn
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.products.commitments import lines_paid_on
from trunkline.orders.plans import Effect, PlannedItem


def due_back_on(notified_on: date, last_day: date, tariff: Tariff) -> date:
    """A line in service needs its equipment, so a longer notice moves the day."""
    return max(notified_on + tariff.limit("return_days") * DAY, last_day)


def monthly_price(awaited: EquipmentReturn) -> Decimal:
    """Of the line and its Option Plus, on their last day."""
    line = awaited.line
    return total(each.amount for each in lines_paid_on(line, line.ended_on or awaited.due_on))


def terms_of_return(due_on: date, currency: str, tariff: Tariff) -> Phrase:
    return Phrase(
        "The provider's equipment is to be returned by {day}. After that, despite a reminder,"
        " each unit costs {percent}% of the monthly fee a day, up to {cap} for the line.",
        day=due_on,
        percent=tariff.value("shares", "equipment", "percent"),
        cap=Money(tariff.value("exits", "equipment_cap", "price"), currency),
        clause="Art. 8",
    )


def warnings_of_penalty(
    items: Iterable[PlannedItem], agreement: Agreement, last_day: date, tariff: Tariff
) -> list[Phrase]:
    """For the price of a notice given today."""
    ending = (item for item in items if item.effect == Effect.END and item.product_key == LINE)
    if all(item.specification.get("is_event") for item in ending):
        return []
    due_on = due_back_on(agreement.today, last_day, tariff)
    return [terms_of_return(due_on, agreement.offer.currency, tariff)]
