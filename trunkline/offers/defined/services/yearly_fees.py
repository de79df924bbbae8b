"""Yearly lines. A year of service is charged as it begins, by the days that each price holds."""

from collections import defaultdict
from datetime import date
from fractions import Fraction

from trunkline.billing.charges.operations import post_charge
from trunkline.billing.models import Charge
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import ZERO, minor_digits, round_half_up
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.rules.clocks import contract_year
from trunkline.orders.models import Service
from trunkline.orders.services.operations import billed_item
from trunkline.orders.services.suspensions import paid_spans


def charge_years(service: Service) -> None:
    """Work out all of a locked service's yearly fees, and post what is missing or too much."""
    prefix = f"{service.reference}:yearly:"
    posted = Charge.objects.filter(item_reference=service.reference, source__startswith=prefix)
    nothing = Figure(
        amount=ZERO, steps=[Phrase("The service no longer has this line for these days.")]
    )
    owed = {each.source: (each.description, nothing, each.occurred_on) for each in posted}
    last_days: dict[date, date] = {}
    for year in _years(service):
        last_days[year.first] = min(year.last, service.ended_on or date.max)
        for key, parts in _parts(service, year).items():
            label = Phrase(
                "{what}, {first} to {last}",
                what=parts[0][0].label,
                first=year.first,
                last=year.last,
            )
            owed[f"{prefix}{year.first}:{key}"] = label, _figure(service, year, parts), year.first
    for source, (label, figure, day) in owed.items():
        item = billed_item(service)
        post_charge(
            item=item,
            source=source,
            description=label,
            figure=figure,
            occurred_on=day,
            covers_to=last_days.get(day),
        )


def _years(service: Service) -> list[Span]:
    """Those that have begun. One that the former system had begun to bill is left to it."""
    years, day = [], service.started_on
    while day <= min(service.agreement.today, service.ended_on or service.agreement.today):
        year = contract_year(service.started_on, day)[1]
        if not service.billed_elsewhere_to or service.billed_elsewhere_to < year.first:
            years.append(year)
        day = year.last + DAY
    return years


def _parts(service: Service, year: Span) -> dict[str, list[tuple[PriceLine, Span]]]:
    parts = defaultdict(list)
    for version in service.versions.all():
        days = Span(version.valid_from, version.valid_to or year.last).overlap(year)
        for paid in paid_spans(days, service.suspensions):
            for line in version.lines if paid.days else ():
                if line.recurrence == "yearly":
                    parts[line.key].append((line, paid))
    return parts


def _figure(service: Service, year: Span, parts: list[tuple[PriceLine, Span]]) -> Figure:
    exact = sum(Fraction(line.amount) * days.days / year.days for line, days in parts)
    amount = round_half_up(exact, minor_digits(service.currency))
    if all(line.amount == amount for line, _days in parts):
        return Figure(amount=amount, steps=parts[0][0].steps)
    steps = [
        Phrase(
            "{fee} a year from {first} to {last}: {count} {count:day|days} of {days}.",
            fee=line.amount,
            first=days.first,
            last=days.last,
            count=days.days,
            days=year.days,
        )
        for line, days in parts
    ]
    return Figure(amount=amount, steps=steps)
