"""A negotiated percentage follows the monthly fees that are billed, corrections included."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from trunkline.billing.drafting.billed import Billed, in_order_of_issue
from trunkline.billing.models import Account, Adjustment, Line
from trunkline.core.money import ZERO, percent_of, round_half_up
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase


def discount_lines(account: Account, fee_lines: list[Line]) -> Iterator[Line]:
    """`fee_lines` are those about to be billed."""
    for discount in account.adjustments.filter(kind=Adjustment.Kind.PERCENTAGE).order_by("pk"):
        bases = _fees_by_month(discount, fee_lines)
        billed: dict[date | None, Billed] = defaultdict(Billed)
        for line in in_order_of_issue(discount.lines.all()):
            billed[line.month].lines.append(line)
        for month in sorted(filter(None, {*bases, *billed})):
            base, before = bases[month], billed[month]
            owed = -round_half_up(percent_of(base, discount.percent or 0))
            if owed != before.amount:
                yield _line(discount, month, base, owed, before)


def _fees_by_month(discount: Adjustment, fee_lines: list[Line]) -> dict[date | None, Decimal]:
    bases: dict[date | None, Decimal] = defaultdict(lambda: ZERO)
    if discount.status == Adjustment.Status.WITHDRAWN:
        return bases
    first, last, item = discount.first_day, discount.last_day or date.max, discount.item_reference
    issued = Line.objects.filter(
        fee__account=discount.account_id, month__range=(first, last), is_granted=False
    )
    issued = issued.filter(item_reference=item) if item else issued
    bases.update(issued.order_by().values_list("month").annotate(Sum("amount")))
    for line in fee_lines:
        if line.month and first <= line.month <= last and item in ("", line.item_reference):
            bases[line.month] += line.amount
    return bases


def _line(discount: Adjustment, month: date, base: Decimal, owed: Decimal, before: Billed) -> Line:
    working = Phrase(
        "{percent}% of the month's fees of {base} = {result}.",
        percent=discount.percent,
        base=base,
        result=-owed + 0,
    )
    steps = [working, discount.grounds]
    if before.amount:
        steps.append(Phrase("Less {credited} already credited.", credited=-before.amount))
    return Line(
        adjustment=discount,
        item_reference=discount.reference,
        heading=discount.label,
        description=Phrase.of(discount.description),
        steps=steps,
        month=month,
        revision=len(before.lines),
        first_day=month,
        last_day=Span.period_of(month).last,
        amount=owed - before.amount,
    )
