"""Choosing a contract's steps, and ending it with a billing run."""

from tests.contracts import invariants, moves  # noqa: F401
from tests.contracts.contract import MOVES, Step, step
from tests.contracts.dice import Dice, NotNow
from tests.contracts.invariants.records import month_after, period_start
from trunkline.billing.models import Document

ATTEMPTS = 30


def take(contract, chosen):
    """Plays a step, and checks the invariants if it was not refused."""
    if is_taken := contract.play(chosen):
        invariants.check(contract)
    return is_taken


def any_step(contract, dice, themes, taken):
    """By weight, among the moves that have something to be about.

    Those of the contract's themes weigh more, and so do those that the run has seldom `taken`.
    """

    def weight(move):
        return move.weight * (2 if move.theme else 1) * (1 + 4 / (1 + taken[move.name]))

    playable = [
        each
        for each in MOVES.values()
        if each.weight and contract.offer in each.offers and each.theme in ("", *themes)
    ]
    for move in sorted(playable, key=lambda each: dice.expovariate(weight(each))):
        try:
            return Step(move.name, move.draw(contract, dice))
        except NotNow:
            continue
    raise AssertionError("Waiting is always possible.")


def insist(contract, dice, name, **answers):
    """Plays that move with those answers, and draws its other answers until it is taken."""
    for _attempt in range(ATTEMPTS):
        try:
            drawn = MOVES[name].draw(contract, dice)
        except NotNow:
            continue
        if take(contract, Step(name, drawn | answers)):
            return
    refusals = [message for move, message in contract.refusals if move == name]
    raise AssertionError(f"{name} is never taken: {refusals[-1:] or 'it has no subject'}")


def follow(contract, dice, script):
    for each in script:
        # Dice of its own, so that a form with a further field changes no later step.
        insist(contract, Dice(dice.random()), each.move, **each.answers)


def ending(contract):
    """Whatever has happened by now is billed, and a further run finds nothing."""
    closing = month_after(period_start(contract.today, 2), 2)
    contract.play(step("wait", until=f"{closing} 09:00"))
    take(contract, step("bill"))
    issued = Document.objects.count()
    contract.play(step("bill"))
    contract.story.pop()
    assert Document.objects.count() == issued, "A second run issues more"
