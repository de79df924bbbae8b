"""How a contract begins: its themes, and the steps to its first service."""

from datetime import date

from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE, OWN
from tests.contracts.contract import MOVES, step
from tests.contracts.moves.kinds import BOOKS, DEALS, DELAYS, PLANS, PRICES, THEMES
from tests.contracts.tours import A_TRUNK, AVIS, DELIVERED, at, order
from tests.support.world import circuit


def some_themes(offer, dice):
    own = {each.theme for each in MOVES.values() if offer in each.offers}
    return [each for each in THEMES if each in own and dice.chance(THEMES[each])]


def opening(offer, dice, themes):
    """Up to a first service, or to its order if there are to be delays."""
    start = dice.day(date(2026, 3, 2), 0, 280)
    is_delivered = DELAYS not in themes or dice.chance(30)
    steps = OPENINGS[offer](dice, themes, start, is_delivered)
    if DEALS in themes and dice.chance(60):
        steps.insert(steps.index(step("agree")) + 1, step("agree-price", last_day=None))
    if BOOKS in themes and is_delivered:
        until = dice.day(date(2027, 3, 1) if PLANS in themes else date.fromisoformat(start), 62, 90)
        steps += [at(until), step("bill")]
    return steps


def _leased_lines(dice, themes, start, is_delivered):
    plan = [step("file-plan"), at("2027-01-04")] if PLANS in themes else [at(start)]
    product = dice.pick(5 * ["point_to_point"] + ["network", "network", "multipoint"])
    plain = {"distance_km": None, "ends": circuit()["ends"]} if product == "point_to_point" else {}
    steps = [*plan, step("agree"), order(f"leased_lines.{product}", **plain), step("order.accept")]
    if is_delivered:
        steps += [step("wait", until=f"{_later(plan[-1], dice)} 15:00"), step("order.deliver")]
    return steps + ([step("month.enter-retail")] if is_delivered and PRICES in themes else [])


def _later(wait, dice):
    return dice.day(date.fromisoformat(wait.answers["until"][:10]), 0, 55)


def _fibre(dice, themes, start, is_delivered):
    line = order("fibre.line", site="AGEN", mtu=2004)
    return [at(start), step("agree"), *A_TRUNK, line, *(AVIS if is_delivered else AVIS[:1])]


def _mobile(dice, themes, start, is_delivered):
    sims = [order("mobile.sims"), step("order.deliver-sims")]
    bundle = [order("mobile.bundle"), *DELIVERED] if dice.chance(50) else []
    return [at(start), step("agree"), *sims, *bundle]


def _interconnect(dice, themes, start, is_delivered):
    signed = [at(start), step("application.propose"), step("application.sign"), step("agree")]
    tested = [step("order.signalling-data"), *4 * [step("order.record-test", has_passed=True)]]
    return [*signed, *tested, step("order.agree-date", day=start), step("order.deliver")]


def _own(dice, themes, start, is_delivered):
    steps = [at(start), step("own.install"), step("agree"), step("own.order", intent="order")]
    steps.append(step("order.accept"))
    if is_delivered:
        steps += [step("wait", until=f"{_later(steps[0], dice)} 15:00"), step("order.deliver")]
    return steps


OPENINGS = {
    **dict.fromkeys(OWN, _own),
    LEASED_LINES: _leased_lines,
    FIBRE: _fibre,
    MOBILE: _mobile,
    INTERCONNECT: _interconnect,
}
