"""A minimum spend. What a closed month or year falls short of it is billed, and kept up to date."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import count

from trunkline.billing.drafting.billed import Billed, in_order_of_issue
from trunkline.billing.models import Account, Adjustment, Line
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, rounded, total
from trunkline.core.periods import DAY, Span, fee_for_span, term_end
from trunkline.core.phrases import Phrase

_Kind = Adjustment.Kind


class Spend:
    """What an account is charged for any days, before discounts, credit notes and penalties."""

    def __init__(self, account: Account) -> None:
        self.currency, last_day = account.currency, account.agreement.ends_on or date.max
        fees = account.fees.values_list("monthly", "starts_on", "ends_on")
        self._fees = Counter(
            (monthly, Span(first, min(last or date.max, last_day))) for monthly, first, last in fees
        )
        discounts = account.adjustments.filter(kind__in=(_Kind.DISCOUNT, _Kind.PERCENTAGE))
        charges = account.charges.exclude(item_reference__in=discounts.values("reference"))
        self._charges: dict[Span, Decimal] = defaultdict(Decimal)
        for amount, first, last in charges.values_list("amount", "covers_from", "occurred_on"):
            self._charges[Span(min(first, last), last)] += amount

    def fees(self, days: Span) -> Decimal:
        """Each is rounded for each month, as it is billed."""
        return total(
            alike * rounded(fee_for_span(monthly, served.overlap(month)), self.currency)
            for (monthly, span), alike in self._fees.items()
            for served in [span.overlap(days)]
            for month in served.months()
        )

    def other_charges(self, days: Span) -> Decimal:
        """One that covers further days counts by its share of them."""
        shares = (
            Fraction(amount) * span.overlap(days).days / span.days
            for span, amount in self._charges.items()
        )
        return rounded(sum(shares), self.currency)


def shortfall_lines(account: Account, closed: date) -> Iterator[Line]:
    """For the periods that have ended by the day `closed`."""
    minimums = list(account.adjustments.filter(kind__in=Adjustment.MINIMUMS).order_by("pk"))
    if not minimums:
        return
    spend = Spend(account)
    for minimum in minimums:
        billed: dict[date | None, Billed] = defaultdict(Billed)
        for line in in_order_of_issue(minimum.lines.all()):
            billed[line.month].lines.append(line)
        owed = {
            days.first.replace(day=1): (days, shortfall(minimum, whole, days, spend))
            for whole, days in periods_of(minimum, closed)
        }
        nothing = Figure(amount=ZERO, steps=[Phrase("No minimum applies to these days any more.")])
        for month in sorted(filter(None, {*owed, *billed})):
            earlier = billed[month]
            days, figure = owed.get(month) or (_days_of(earlier), nothing)
            if amount := earlier.target(figure.amount) - earlier.amount:
                yield _line(minimum, month, days, amount, figure, earlier)


def periods_of(minimum: Adjustment, closed: date) -> Iterator[tuple[Span, Span]]:
    """Each calendar month, or each year from its first day: whole, and the days that it covers."""
    if minimum.status == Adjustment.Status.WITHDRAWN:
        return
    first, ends_on = minimum.first_day, minimum.account.agreement.ends_on
    in_force = Span(first, min(minimum.last_day or date.max, ends_on or date.max))
    wholes = Span(first, closed).months()
    if minimum.kind == _Kind.YEARLY_MINIMUM:
        years = count(0, 12)
        wholes = (Span(term_end(first, n) + DAY, term_end(first, n + 12)) for n in years)
    for whole in wholes:
        days = whole.overlap(in_force)
        if not days.days or days.last > closed:
            return
        yield whole, days


def shortfall(minimum: Adjustment, whole: Span, days: Span, spend: Spend) -> Figure:
    in_full = rounded(minimum.amount or ZERO, spend.currency)
    least = rounded(Fraction(in_full) * days.days / whole.days, spend.currency)
    fees, others = rounded(spend.fees(days), spend.currency), spend.other_charges(days)
    amount = rounded(min(max(least - fees - others, ZERO), least), spend.currency)
    steps = [
        Phrase(
            "Charged from {first} to {last}: {fees} in monthly fees and {others} in use and other"
            " charges = {spent}.",
            first=days.first,
            last=days.last,
            fees=fees,
            others=others,
            spent=fees + others,
        ),
        Phrase("That is {result} short of the minimum of {least}.", result=amount, least=least),
        minimum.grounds,
    ]
    if days != whole:
        pro_rata = Phrase(
            "Pro rata: {fee} × {days} / {month_days} days = {owed}.",
            fee=in_full,
            days=days.days,
            month_days=whole.days,
            owed=least,
        )
        steps.insert(0, pro_rata)
    return Figure(amount=amount, steps=steps)


def _days_of(billed: Billed) -> Span:
    return Span(billed.lines[0].first_day, billed.lines[0].last_day)


def _line(
    minimum: Adjustment, month: date, days: Span, amount: Decimal, owed: Figure, billed: Billed
) -> Line:
    steps = [*owed.steps, *billed.steps(owed.amount)]
    if billed.amount:
        so_far = rounded(billed.amount, minimum.account.currency)
        steps.append(Phrase("Less {posted} already charged.", posted=so_far))
    return Line(
        adjustment=minimum,
        item_reference=minimum.reference,
        heading=minimum.label,
        description=Phrase.of(minimum.description),
        steps=steps,
        month=month,
        revision=len(billed.lines),
        first_day=days.first,
        last_day=days.last,
        amount=amount,
        corrects=billed.original if amount < 0 else None,
    )
