"""A service's own monthly price: how it is shared among the lines, and how it outlasts changes."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from trunkline.core.figures import PriceLine
from trunkline.core.money import ZERO, round_half_up, total
from trunkline.core.phrases import Phrase
from trunkline.orders.prices.moves import following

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
    """Each line takes its share, so that penalties and exit fees still find their own lines."""
    listed = total(line.amount for line in lines)
    if listed == agreed:
        return list(lines)
    shared = []
    for line, amount in zip(lines, shares_of(agreed, lines, places), strict=True):
        step = Phrase(
            "The service costs {agreed} a month as agreed, in place of {listed}. This line's share"
            " is {result}, in place of {line}.",
            line=line.amount,
            agreed=agreed,
            listed=round_half_up(listed, places),
            result=amount,
        )
        if line.amount == listed:
            step = Phrase(
                "{source}: {result} in place of {before}.",
                source=Phrase("Agreed price"),
                result=amount,
                before=line.amount,
            )
        update = {"amount": amount, "listed": line.amount, "steps": [*line.steps, step]}
        shared.append(line.model_copy(update=update))
    return shared


def shares_of(agreed: Decimal, lines: Sequence[PriceLine], places: int) -> list[Decimal]:
    """In proportion to the lines. Rounding the running sum makes them add up exactly."""
    whole, so_far, given = total(line.amount for line in lines), ZERO, ZERO
    shares = []
    for line in lines:
        so_far += line.amount
        up_to_here = round_half_up(Fraction(agreed) * Fraction(so_far) / Fraction(whole), places)
        shares.append(round_half_up(up_to_here - given, places))
        given = up_to_here
    return shares


def keeping_agreed(
    lines: Sequence[PriceLine], before: Sequence[PriceLine], *, is_same_service: bool = False
) -> list[PriceLine]:
    """An agreed amount holds for as long as what it was agreed for is listed at the same price.

    If the service `is_same_service` and only the list's prices have moved, a fixed amount holds
    anyway, and a percentage comes off the new price.
    """
    agreed = {line.key: line for line in before if line.listed is not None}
    return [
        _kept(kept, line)
        if (kept := agreed.get(line.key)) and (is_same_service or kept.listed == line.amount)
        else line
        for line in lines
    ]


def _kept(paid: PriceLine, listed: PriceLine) -> PriceLine:
    if paid.moves and paid.listed != listed.amount:
        return following(listed, paid.moves)
    return paid.model_copy(update={"listed": listed.amount})
