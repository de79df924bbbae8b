"""A negotiated percentage follows the monthly fees that stand billed, less what was credited."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from trunkline.billing.drafting.billed import Billed, billed_like, in_order_of_issue
from trunkline.billing.drafting.credits import left_of_line
from trunkline.billing.models import Account, Adjustment, Document, Fee, Line
from trunkline.core.money import ZERO, percent_of, rounded, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase

# The others are credits of the first release, and a discount's taking back that staff waived.
FOLLOWED = Q(is_granted=False) | Q(affects_discounts=True)

ByMonth = dict[date | None, Decimal]


def discount_lines(account: Account, fee_lines: list[Line]) -> Iterator[Line]:
    """`fee_lines` are those about to be billed."""
    for discount in account.adjustments.filter(kind=Adjustment.Kind.PERCENTAGE).order_by("pk"):
        bases = fees_by_month(discount, Line.objects.filter(FOLLOWED), fee_lines)
        reduced = {line.month for line in fee_lines if line.corrects and _is_for(discount, line)}
        billed: dict[date | None, Billed] = defaultdict(Billed)
        for line in in_order_of_issue(discount.lines.all()):
            billed[line.month].lines.append(line)
        for month in sorted(filter(None, {*bases, *billed})):
            if new := _line(discount, month, bases[month], billed[month]):
                if new.amount > 0 and month in reduced:
                    # So it goes with the credit of its fees, at the VAT of that time.
                    new.corrects = billed[month].original_discount
                yield new


def shares_of_discounts(invoice: Document, credits: Mapping[Line, Decimal]) -> dict[Line, Decimal]:
    """How much of each of the invoice's discount lines goes with these credits. It is negative.

    Where another document gave the discount, the next run takes the share back.
    """
    months = {line.month for line in credits if line.fee_id}
    given = invoice.lines.filter(
        adjustment__kind=Adjustment.Kind.PERCENTAGE, month__in=months, amount__lt=0
    )
    shares = {}
    for line, billed in billed_like(given.select_related("adjustment")).items():
        discount = line.adjustment
        assert discount is not None
        base = _issued(discount, Line.objects.filter(FOLLOWED, month=line.month))[line.month]
        credited = total(
            amount
            for each, amount in credits.items()
            if each.month == line.month and _is_for(discount, each)
        )
        share = amount_off(discount, base) - amount_off(discount, base - credited)
        if share := max(share, left_of_line(line, billed)):
            shares[line] = share
    return shares


def amount_off(discount: Adjustment, fees: Decimal) -> Decimal:
    """Negative, as on an invoice."""
    return -rounded(percent_of(fees, discount.percent or 0), discount.account.currency)


def fees_by_month(
    discount: Adjustment, issued: QuerySet[Line], coming: Iterable[Line] = ()
) -> ByMonth:
    """Of the months in which the discount is in force."""
    if discount.status == Adjustment.Status.WITHDRAWN:
        return defaultdict(Decimal)
    first, last = discount.first_day, discount.last_day or date.max
    return _issued(
        discount,
        issued.filter(month__range=(first, last)),
        [line for line in coming if line.month and first <= line.month <= last],
    )


def _issued(discount: Adjustment, lines: QuerySet[Line], coming: Iterable[Line] = ()) -> ByMonth:
    lines = lines.filter(fee__account=discount.account_id, vat_reason="").order_by()
    if discount.item_reference:
        lines = lines.filter(item_reference=discount.item_reference)
    bases: ByMonth = defaultdict(Decimal, lines.values_list("month").annotate(Sum("amount")))
    cut_short = Fee.objects.filter(
        account=discount.account_id, billed_elsewhere_to__isnull=False, ends_on__isnull=False
    )
    prepaid = lines.filter(item_reference__in=cut_short.values("item_reference"))
    by_item: dict[tuple[date | None, str], Decimal] = defaultdict(Decimal)
    for month, item, amount in prepaid.values_list("month", "item_reference").annotate(
        Sum("amount")
    ):
        by_item[month, item] = amount
    prepaid_items = set(cut_short.values_list("item_reference", flat=True))
    for line in coming:
        if _is_for(discount, line):
            bases[line.month] += line.amount
            if line.item_reference in prepaid_items:
                by_item[line.month, line.item_reference] += line.amount
    # What a former system billed got no discount here, so its credit gives none up.
    for (month, _item), amount in by_item.items():
        bases[month] -= min(amount, ZERO)
    return bases


def _is_for(discount: Adjustment, line: Line) -> bool:
    """A discount has VAT, so it leaves a charge alone that has none."""
    is_covered = discount.item_reference in ("", line.item_reference)
    return bool(line.fee_id) and is_covered and not line.vat_reason


def _line(discount: Adjustment, month: date, base: Decimal, billed: Billed) -> Line | None:
    owed = amount_off(discount, base)
    before = total(
        line.amount for line in billed.lines if line.affects_discounts or not line.is_granted
    )
    if owed == before:
        return None
    currency = discount.account.currency
    working = Phrase(
        "{percent}% of the month's fees of {base} = {result}.",
        percent=discount.percent,
        base=rounded(base, currency),
        result=-owed + 0,
    )
    steps = [working, discount.grounds]
    if before:
        steps.append(
            Phrase("Less {credited} already credited.", credited=rounded(-before, currency))
        )
    return Line(
        adjustment=discount,
        item_reference=discount.reference,
        heading=discount.label,
        description=Phrase.of(discount.description),
        steps=steps,
        month=month,
        revision=len(billed.lines),
        first_day=month,
        last_day=Span.period_of(month).last,
        amount=owed - before,
    )
