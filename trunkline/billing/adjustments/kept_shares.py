"""Credit notes of the first release left the customer the discount on what they credited.

Runs leave those lines out of a discount's sum, so that no upgrade bills the shares by itself. Each
is a charge instead, which `verify` lists for staff to post or waive.
"""

from collections.abc import Iterable
from datetime import date

from django.db.models import Sum

from trunkline.billing.charges.operations import BilledItem, Owed, post_charges
from trunkline.billing.differences.derivations import DERIVATIONS, Derivation
from trunkline.billing.drafting.discounts import FOLLOWED, amount_off
from trunkline.billing.models import Adjustment, Line
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock


def settle_kept_shares(discount_id: int) -> None:
    discount = Adjustment.objects.get(pk=discount_id)
    lock(discount.account)
    discount.refresh_from_db()
    left_out = Line.objects.exclude(FOLLOWED).order_by()
    fees = left_out.filter(
        fee__account=discount.account_id,
        month__range=(discount.first_day, discount.last_day or date.max),
    )
    if discount.item_reference:
        fees = fees.filter(item_reference=discount.item_reference)
    if discount.status == Adjustment.Status.WITHDRAWN:
        fees = fees.none()
    credited, given_up = (
        dict(lines.values_list("month").annotate(Sum("amount")))
        for lines in (fees, left_out.filter(adjustment=discount, amount__gt=0))
    )
    owed, months = [], sorted({*credited, *given_up})
    for month in months:
        share, taken = amount_off(discount, credited.get(month, ZERO)), given_up.get(month, ZERO)
        step = Phrase(
            "{percent}% of the {credited} credited for the month from {day},"
            " less {taken} taken back.",
            percent=discount.percent,
            credited=ZERO - credited.get(month, ZERO),
            day=month,
            taken=taken,
        )
        figure = Figure(amount=share - taken, steps=[step])
        description = Phrase("Discount on credited fees")
        owed.append(Owed(f"{discount}:{month:%Y-%m}", discount.label, description, figure))
    months = months or [discount.first_day]
    post_charges(
        item=BilledItem(discount.agreement, discount.reference, discount.label, None),
        owed=owed,
        days=Span(months[0], Span.period_of(months[-1]).last),
    )


def _percentages() -> Iterable[int]:
    return Adjustment.objects.filter(kind=Adjustment.Kind.PERCENTAGE).values_list("pk", flat=True)


DERIVATIONS.register("billing.discounts", Derivation(_percentages, settle_kept_shares))
