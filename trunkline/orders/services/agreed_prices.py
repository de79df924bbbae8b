"""A monthly price that was agreed in place of the listed one."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from trunkline.core.figures import PriceLine
from trunkline.core.money import ZERO, round_half_up, total
from trunkline.core.phrases import Phrase

UNLISTED = "agreed"


def unlisted_line(agreed: Decimal) -> PriceLine:
    """For a service that is free in the price list."""
    return PriceLine(
        key=UNLISTED,
        label=Phrase("Monthly fee"),
        recurrence="monthly",
        amount=agreed,
        listed=ZERO,
        steps=[Phrase("As agreed: {price}.", price=agreed)],
    )


def at_list_price(lines: Sequence[PriceLine]) -> list[PriceLine]:
    return [
        line
        if line.listed is None
        else line.model_copy(
            update={"amount": line.listed, "listed": None, "steps": line.steps[:-1]}
        )
        for line in lines
        if line.key != UNLISTED
    ]


def at_agreed_price(
    lines: Sequence[PriceLine], agreed: Decimal, places: int = 2
) -> list[PriceLine]:
    """Each line takes its share, so that penalties and exit fees still find their own lines.

    Rounding the running sum makes the shares come to the agreed price exactly.
    """
    listed = total(line.amount for line in lines)
    if listed == agreed:
        return list(lines)
    shared, so_far, given = [], ZERO, ZERO
    for line in lines:
        so_far += line.amount
        up_to_here = round_half_up(Fraction(agreed) * Fraction(so_far) / Fraction(listed), places)
        amount = round_half_up(up_to_here - given, places)
        given += amount
        step = Phrase(
            "Its share of the agreed price: {line} × {agreed} / {listed} = {result}.",
            line=line.amount,
            agreed=agreed,
            listed=round_half_up(listed, places),
            result=amount,
        )
        update = {"amount": amount, "listed": line.amount, "steps": [*line.steps, step]}
        shared.append(line.model_copy(update=update))
    return shared


def keeping_agreed(
    lines: Sequence[PriceLine], before: Sequence[PriceLine], *, is_same_service: bool = False
) -> list[PriceLine]:
    """An agreed amount holds for as long as what it was agreed for is listed at the same price.

    If the service `is_same_service` and only the list's prices have moved, it holds anyway.
    """
    agreed = {line.key: line for line in before if line.listed is not None}
    return [
        kept.model_copy(update={"listed": line.amount})
        if (kept := agreed.get(line.key)) and (is_same_service or kept.listed == line.amount)
        else line
        for line in lines
    ]
