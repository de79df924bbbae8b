from decimal import Decimal

from trunkline.core.figures import Figure
from trunkline.core.money import ZERO, round_half_up
from trunkline.core.periods import Span, fee_for_span
from trunkline.core.phrases import Phrase


def remaining_fees(monthly_fee: Decimal, span: Span, clause: str) -> Figure:
    if not span.days:
        step = Phrase("Nothing is owed for days after {day}.", day=span.last, clause=clause)
        return Figure(amount=ZERO, steps=[step])
    amount = round_half_up(fee_for_span(monthly_fee, span))
    step = Phrase(
        "{fee} a month from {first} to {last} = {result}.",
        fee=monthly_fee,
        first=span.first,
        last=span.last,
        result=amount,
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])
