"""Amounts from a price: as it stands, by the unit, by volume, and as a percentage."""

from collections.abc import Sequence
from decimal import Decimal

from django_stubs_ext import StrOrPromise

from trunkline.clauses.bands import Band, band_for
from trunkline.core.figures import Figure
from trunkline.core.money import percent_of, round_half_up, trimmed
from trunkline.core.phrases import Phrase

Name = Phrase | StrOrPromise


def flat_price(what: Name, price: Decimal, clause: str) -> Figure:
    """A price as it stands in the list, not rounded."""
    step = Phrase("{what}: {price}.", what=what, price=price, clause=clause)
    return Figure(amount=price, steps=[step])


def unit_price(
    count: Decimal | int, price: Decimal, clause: str, what: Name = "", *, places: int = 2
) -> Figure:
    """A quantity at a price for each unit, rounded once."""
    amount = round_half_up(count * price, places)
    facts = {"count": count, "price": trimmed(price, keep=places), "result": amount}
    if what:
        step = Phrase("{what}: {count} × {price} = {result}.", what=what, clause=clause, **facts)
    else:
        step = Phrase("{count} × {price} = {result}.", clause=clause, **facts)
    return Figure(amount=amount, steps=[step])


def volume_price(
    count: int, tiers: Sequence[Band[Decimal]], clause: str, *, places: int = 2
) -> Figure:
    """A quantity with every unit at the price of the tier that the whole quantity reaches."""
    price = band_for(count, tiers)
    amount = round_half_up(count * price, places)
    step = Phrase(
        "{count} × {price}, the unit price for that number = {result}.",
        count=count,
        price=price,
        result=amount,
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])


def share_of(
    what: Name, base: Decimal, percent: Decimal, clause: str, *, places: int = 2
) -> Figure:
    """A percentage of another amount, rounded once."""
    amount = round_half_up(percent_of(base, percent), places)
    step = Phrase(
        "{what}: {percent}% of {base} = {result}.",
        what=what,
        percent=percent,
        base=base,
        result=amount,
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])


def surcharged(
    why: Name, base: Decimal, percent: Decimal, clause: str, *, places: int = 2
) -> Figure:
    """An amount raised by a percentage. It is not rounded, so that more can follow."""
    amount = base * (100 + percent) / 100
    step = Phrase(
        "{why}: {base} + {percent}% = {result}.",
        why=why,
        base=base,
        percent=percent,
        result=round_half_up(amount, places),
        clause=clause,
    )
    return Figure(amount=amount, steps=[step])
