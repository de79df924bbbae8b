"""The way from a line's list price to what is paid, and how it follows when the list moves."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from trunkline.core.figures import PriceLine, PriceMove
from trunkline.core.money import percent_of, round_half_up
from trunkline.core.phrases import Phrase


def moved(line: PriceLine, move: PriceMove) -> PriceLine:
    """The line with one more move, and the step that tells of it."""
    amount, step = _worked_out(move, line.amount)
    steps = [*line.steps, step]
    if not move.shows_list_price:
        steps = [Phrase("{what}: {answer}.", what=move.source, answer=amount)]
    listed = line.amount if line.listed is None else line.listed
    update = {"amount": amount, "steps": steps, "listed": listed, "moves": (*moves_of(line), move)}
    return line.model_copy(update=update)


def moves_of(line: PriceLine) -> tuple[PriceMove, ...]:
    """A price that was moved in, or held at what was accepted, is one fixed move."""
    if line.moves or line.listed is None:
        return line.moves
    return (PriceMove(layer="kept", source=Phrase("Agreed price"), amount=line.amount),)


def following(listed: PriceLine, moves: Sequence[PriceMove]) -> PriceLine:
    """A line at another list price, with the moves that it had."""
    for move in moves:
        listed = moved(listed, move)
    return listed


def without_negotiated(line: PriceLine) -> PriceLine:
    """As someone else may see it: at the list price, or at the price that it was moved in with."""
    if not line.moves or line.listed is None:
        return line
    step = Phrase("{what}: {answer}.", what=line.label, answer=line.listed)
    update = {"amount": line.listed, "listed": None, "moves": (), "steps": [step]}
    first = line.moves[0]
    return following(line.model_copy(update=update), [first] if first.layer == "kept" else [])


def _worked_out(move: PriceMove, before: Decimal) -> tuple[Decimal, Phrase]:
    facts: dict[str, Any] = {"source": move.source, "before": before}
    if move.amount is not None:
        if move.is_a_discount and before < move.amount:
            return before, Phrase(
                "{source}: {agreed}. The list price of {before} is lower, and applies.",
                source=move.source,
                agreed=move.amount,
                before=before,
            )
        step = Phrase("{source}: {result} in place of {before}.", result=move.amount, **facts)
        return move.amount, step
    if move.index:
        old, new = move.index
        amount = round_half_up(Fraction(before) * Fraction(new) / Fraction(old), move.places)
        return amount, Phrase(
            "{source}, from {old} to {new}: {before} becomes {result}.",
            old=old,
            new=new,
            result=amount,
            **facts,
        )
    off = move.percent_off or Decimal(0)
    amount = round_half_up(percent_of(before, 100 - off), move.places)
    if off < 0:
        rise = Phrase(
            "{source}: {percent}% on top of {before} = {result}.",
            percent=-off,
            result=amount,
            **facts,
        )
        return amount, rise
    return amount, Phrase(
        "{source}: {percent}% off {before} = {result}.", percent=off, result=amount, **facts
    )
