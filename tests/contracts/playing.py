"""Choosing a contract's steps, from its opening to its last billing run."""

from datetime import date

from tests.contracts import invariants, moves  # noqa: F401
from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE
from tests.contracts.contract import MOVES, Step, step
from tests.contracts.dice import Dice, NotNow
from tests.contracts.invariants.records import month_after, period_start
from tests.contracts.moves.kinds import BOOKS, PLANS, PRICES, THEMES
from tests.support.world import circuit
from trunkline.billing.models import Document

ATTEMPTS = 30
CIRCUIT_ENDS = circuit()["ends"]


def take(contract, chosen):
    """Plays a step, and checks the invariants if it was not refused."""
    if is_taken := contract.play(chosen):
        invariants.check(contract)
    return is_taken


def any_step(contract, dice, themes):
    """By weight, among the moves that have something to be about."""
    playable = [
        each
        for each in MOVES.values()
        if each.weight and contract.offer in each.offers and each.theme in ("", *themes)
    ]
    for move in sorted(playable, key=lambda each: dice.expovariate(each.weight)):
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


def some_themes(dice):
    return [theme for theme in THEMES if dice.chance(35 if theme in (BOOKS, PLANS) else 60)]


def opening(offer, dice, themes):
    """Up to a first order, and mostly to its delivery."""
    start = dice.day(date(2026, 3, 2), 0, 280)
    wait = step("wait", until=f"{start} 10:00")
    accept, deliver = step("order.accept"), step("order.deliver")
    if offer == LEASED_LINES:
        product = dice.pick(6 * ["point_to_point"] + ["network", "multipoint"])
        plain = {"distance_km": None, "ends": CIRCUIT_ENDS} if product == "point_to_point" else {}
        plan = [step("file-plan")] if PLANS in themes else []
        wait = step("wait", until="2027-01-04 10:00") if plan else wait
        ordered = [*plan, wait, step("agree"), step(f"{offer}.{product}", intent="order", **plain)]
        retail = [step("month.enter-retail")] if PRICES in themes else []
        return ordered + ([accept, step("wait"), deliver, *retail] if dice.chance(75) else [])
    if offer == FIBRE:
        delivered = [step("order.acknowledge"), deliver, step("order.confirm-delivery")]
        trunk = [wait, step("agree"), step("fibre.trunk", intent="order"), *delivered]
        line = step("fibre.line", intent="order", site="AGEN", mtu=2004)
        return [*trunk, line, *(delivered if dice.chance(65) else [])]
    if offer == MOBILE:
        return [
            wait,
            step("agree"),
            step("mobile.sims", intent="order"),
            step("order.deliver-sims"),
        ]
    assert offer == INTERCONNECT
    signed = [wait, step("application.propose"), step("application.sign"), step("agree")]
    tested = [step("order.signalling-data"), *4 * [step("order.record-test", has_passed=True)]]
    return [*signed, *tested, step("order.agree-date", day=start), deliver]


def ending(contract):
    """Whatever has happened by now is billed, and a further run finds nothing."""
    closing = month_after(period_start(contract.today, 2), 2)
    contract.play(step("wait", until=f"{closing} 09:00"))
    take(contract, step("bill"))
    issued = Document.objects.count()
    contract.play(step("bill"))
    contract.story.pop()
    assert Document.objects.count() == issued, "A second run issues more"
