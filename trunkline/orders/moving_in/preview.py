"""What the preview says of the services of a file."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from trunkline.core.money import total
from trunkline.core.periods import add_months
from trunkline.core.phrases import Money, Phrase
from trunkline.imports.reports import ImportReport
from trunkline.orders.moving_in.service_importers import ImportedService

MONTHS_BEHIND_TO_WARN_OF = 4
# A price this many times the listed one, or this many times less, may be a slip.
FACTOR_TO_WARN_OF = 5


def _monthly(arrival: ImportedService, *, is_listed: bool = False) -> Decimal:
    return total(
        line.listed if is_listed and line.listed is not None else line.amount
        for item in arrival.items
        for line in item.lines
    )


def describe(
    report: ImportReport, new: Sequence[ImportedService], corrected: Sequence[ImportedService]
) -> None:
    by_offer, behind, odd = defaultdict(list), [], []
    for index, arrival in enumerate([*corrected, *new]):
        agreement, name, monthly = arrival.agreement, arrival.row["reference"], _monthly(arrival)
        what = Phrase(
            "{reference}: {label} ({customer}). {monthly} a month, to be billed from {day}.",
            reference=name,
            label=arrival.items[0].label,
            customer=agreement.customer.name,
            monthly=Money(monthly, agreement.offer.currency),
            day=arrival.first_unbilled,
        )
        if index < len(corrected):
            report.change(arrival.row, what)
        else:
            report.add(arrival.row, what)
            by_offer[agreement.offer_key].append(arrival)
        if add_months(arrival.first_unbilled, MONTHS_BEHIND_TO_WARN_OF) < agreement.today:
            behind.append(name)
        low, high = sorted([monthly, _monthly(arrival, is_listed=True)])
        if high > FACTOR_TO_WARN_OF * low:
            odd.append(name)
    for own in by_offer.values():
        offer = own[0].agreement.offer
        report.totals.append(
            Phrase(
                "{offer}: {count} more, at {monthly} a month. The price list would ask {listed}.",
                offer=offer.name,
                count=len(own),
                monthly=Money(total(map(_monthly, own)), offer.currency),
                listed=Money(total(_monthly(each, is_listed=True) for each in own), offer.currency),
            )
        )
    if behind:
        warning = Phrase(
            "Services for which the next run bills more than {months} months: {count},"
            " such as {names}.",
            months=MONTHS_BEHIND_TO_WARN_OF,
            count=len(behind),
            names=behind[:5],
        )
        report.warnings.append(warning)
    if odd:
        warning = Phrase(
            "Prices more than {factor} times above or below the list: {count}, such as {names}.",
            factor=FACTOR_TO_WARN_OF,
            count=len(odd),
            names=odd[:5],
        )
        report.warnings.append(warning)
