"""The same facts, recorded in another way, come to the same totals.

A story is played again with some of the `DETOURS`. Each takes a step that is about to be played,
and may return what to play in its place and what to put off. If a step is then refused, the facts
are no longer the same, and nothing is compared.
"""

import re
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple

from tests.contracts import invariants
from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE, OWN
from tests.contracts.contract import MOVES, Step, step
from tests.contracts.dice import Dice, NotNow
from tests.contracts.invariants.records import invoice_lines
from tests.contracts.moves.kinds import BOOKS, CORRECTIONS
from trunkline.billing.models import Adjustment, Charge
from trunkline.offers.interconnect.models import TrafficMonth
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.models import Order
from trunkline.sla.models import Penalty
from trunkline.usage.models import UsageImport

# Steps keep their order within each of these. All moves that are not named are about orders.
MATTERS = {
    "faults": ("report", "ticket.", "open-outage", "restore-outage"),
    "usage": (
        "upload",
        "month.exchange",
        "month.declare",
        "service.record-",
        "service.withdraw-readings",
    ),
    "adjustments": ("adjust",),
    "other": ("wait", "bill", "publish-prices", "own.publish", "month.enter-retail"),
}
# The step that says when it happened, and the answer in which it does.
DATED = {
    "ticket.restore": "restored_at",
    "report": "reported_at",
    "ticket.restart-clock": "ended_at",
}
WRONG_CAUSES = {
    LEASED_LINES: ["provider", "force_majeure", "no_fault"],
    **{each: ["provider", "force_majeure", "degradation"] for each in OWN},
    FIBRE: ["ret", "force_majeure", "stt_on_site"],
}


class Detour(NamedTuple):
    now: list[Step]
    # Before the next step of the same matter, and after the whole story.
    soon: tuple[Step, ...] = ()
    last: tuple[Step, ...] = ()


class Outcome(NamedTuple):
    story: list[Step]
    totals: dict
    # Months are numbered as they are first needed, so a replay finds them by their first days.
    months: dict

    @classmethod
    def of(cls, contract):
        return cls(contract.story, totals(contract), _months(contract))


class NotTheSameFacts(Exception):
    pass


def totals(contract):
    found = Counter()
    for line in invoice_lines(contract):
        if line.month:
            what = line.item_reference if line.fee_id else "discounts and shortfalls"
            # A mistake that was withdrawn shifts these numbers.
            what = "monthly charges" if what.startswith("ADJ-") else what
            found[line.document.agreement_id, what, f"{line.month:%Y-%m}"] += line.amount
    for charge in contract.all(Charge):
        found[charge.account.agreement_id, "charges", charge.description.text] += charge.amount
    for penalty in contract.all(Penalty):
        what = penalty.ticket or penalty.service or "an order"
        found[penalty.agreement_id, f"{penalty.kind} penalty", str(what)] += penalty.amount
    return {key: amount for key, amount in found.items() if amount}


def _months(contract):
    months = (*contract.all(SpendMonth), *contract.all(TrafficMonth))
    return {each.reference: (each.agreement_id, each.first_day) for each in months}


# Detours


def other_billing_runs(replay, dice, next_step):
    if next_step.move == "bill":
        return Detour([])
    return (
        Detour([next_step, step("bill")]) if next_step.move == "wait" and dice.chance(40) else None
    )


def workers_away(replay, dice, next_step):
    return Detour([next_step.but(on_time=0)]) if next_step.move == "wait" else None


def recorded_late(replay, dice, next_step):
    move, answers = next_step
    if field := DATED.get(move):
        moment = answers.get(field) or f"{replay.contract.now:%Y-%m-%d %H:%M}"
        return Detour([], soon=(next_step.but(**{field: moment}),))
    # The days of a bundle's discount run from its notice, which only an import can bring.
    if any(each.move == "mobile.bundle" for each in replay.original.story):
        return None
    is_delivery = move in ("order.deliver", "order.deliver-sims") and replay.contract.offer != FIBRE
    return Detour([], soon=(next_step,)) if is_delivery or move in ("upload", "adjust") else None


def wrong_and_corrected(replay, dice, next_step):
    move, answers = next_step
    causes = WRONG_CAUSES.get(replay.contract.offer, [])
    later = [each for each in replay.to_come if each.answers.get("on") == answers.get("on")]
    if move != "ticket.restore" or answers["cause"] not in causes:
        return None
    if any(each.move != "ticket.confirm" for each in later):
        return None
    wrong = next_step.but(cause=dice.pick(each for each in causes if each != answers["cause"]))
    return Detour([wrong], last=(step("ticket.correct", on=answers["on"], cause=answers["cause"]),))


def made_and_withdrawn(replay, dice, next_step):
    contract = replay.contract
    if next_step.move != "wait" or not dice.chance(40):
        return None
    mistakes = [("adjust", Adjustment, "adjustment.withdraw")]
    if contract.offer in (MOBILE, INTERCONNECT):
        mistakes += 2 * [("upload", UsageImport, "upload.withdraw")]
    else:
        notice = "own.notice" if contract.offer in OWN else f"{contract.offer}.termination"
        mistakes += [(notice, Order, "order.cancel")]
    move, model, undoing = dice.pick(mistakes)
    with suppress(NotNow, IndexError):
        mistake = Step(move, MOVES[move].draw(contract, dice))
        if model is Order:
            mistake = mistake.but(intent="order", last_day=str(contract.today + timedelta(330)))
        if contract.play(mistake):
            replay.mistakes.append(made := model.objects.latest("pk").reference)
            return Detour([next_step], soon=(step(undoing, on=made),))
    return None


DETOURS = (other_billing_runs, workers_away, recorded_late, wrong_and_corrected, made_and_withdrawn)


class Replay:
    def __init__(self, contract, original):
        self.contract, self.original = contract, original
        # Claims change who has been told, and not what is due.
        rest = original.story[len(contract.story) : -1]
        self.to_come = [each for each in rest if not each.move.startswith(("penalty", "look"))]
        self.mistakes, self.put_off = [], []

    def run(self, detours, dice):
        last = []
        while self.to_come:
            original = self.to_come.pop(0)
            self._catch_up([each for each in self.put_off if self._must_precede(each, original)])
            upcoming = self._renumbered(original)
            ways = (each(self, dice, upcoming) for each in dice.sample(detours, len(detours)))
            detour = next(filter(None, ways), Detour([upcoming]))
            if not all(self.contract.play(each) for each in detour.now):
                # Such as a fault on a circuit whose delivery is yet to be recorded.
                self._catch_up(self.put_off)
                self._play([self._renumbered(original)])
            else:
                self.put_off += detour.soon
                last += detour.last
        self._play([*self.put_off, *last, step("bill")])
        invariants.check(self.contract)

    def _must_precede(self, earlier, later):
        if later.move == "wait":
            # References are numbered by the year in which they are recorded.
            is_new_year = later.answers["until"][:4] != str(self.contract.today.year)
            return is_new_year and earlier.move in ("report", "adjust", "upload")
        if MOVES[later.move].theme == CORRECTIONS:
            return True
        if later.move in ("end-agreement", "close-for-a-day", "adjust-minimum"):
            return True
        if matter_of(later) == "faults" and (day := earlier.answers.get("delivered_on")):
            # On the day of a change, the hour of its record tells which terms a fault has.
            return later.answers.get("reported_at", str(self.contract.today))[:10] <= day
        return matter_of(earlier) == matter_of(later)

    def _catch_up(self, steps):
        self._play(steps)
        self.put_off = [each for each in self.put_off if each not in steps]

    def _play(self, steps):
        if not all(self.contract.play(each) for each in steps):
            raise NotTheSameFacts

    def _renumbered(self, upcoming):
        return upcoming.but(**{name: self._here(value) for name, value in upcoming.answers.items()})

    def _here(self, value):
        """A reference of the original's, as it is in this replay."""
        if not isinstance(value, str):
            return value
        if month := self.original.months.get(value):
            here = {key: reference for reference, key in _months(self.contract).items()}
            return here.get(month, "none")
        for mistake in self.mistakes:
            series, number = mistake.rsplit("-", 1)
            if (found := re.fullmatch(rf"{series}-(\d+)", value)) and found[1] >= number:
                value = f"{series}-{int(found[1]) + 1:0{len(number)}}"
        return value


def matter_of(step):
    return next((key for key, moves in MATTERS.items() if step.move.startswith(moves)), "orders")


def can_be_replayed(story):
    return not any(MOVES[each.move].theme == BOOKS for each in story)


def replay(opened, original, seed, detours=DETOURS):
    """From the contract that the original branched from. Whether the two could be compared."""
    with opened.branch() as contract:
        try:
            Replay(contract, original).run(detours, Dice(seed))
            ours, theirs = original.totals, totals(contract)
            for key in sorted({*ours, *theirs}):
                assert ours.get(key) == theirs.get(key), (
                    f"{key[1:]} comes to {ours.get(key)}, and in a replay to {theirs.get(key)}"
                )
        except NotTheSameFacts:
            return False
        except Exception as error:
            error.add_note(f"The replay, with seed {seed!r}:\n{told(contract.story)}")
            raise
    return True


def told(story):
    return "\n".join(f"    {each!r}," for each in story)
