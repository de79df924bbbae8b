"""The state machine, and the tally of a run. A fault ends its contract, and the run goes on.

Hypothesis throws the dice but does not shrink, since each try would take seconds.
"""

import json
import os
import re
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from tests.contracts import playing, replays
from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE, OWN
from tests.contracts.contract import Contract
from tests.contracts.dice import Dice
from tests.contracts.openings import opening, some_themes

# The two offers with the most moves come round twice as often.
_CODED = (LEASED_LINES, FIBRE, MOBILE, LEASED_LINES, FIBRE, INTERCONNECT)
IN_TURN = tuple(os.environ.get("CONTRACT_OFFERS", "").split()) or tuple(
    each for own in OWN for each in (*_CODED, OWN[0], own)
)
throws = st.integers(0, 2**32)


@dataclass
class Tally:
    seed: str
    log: Path | None = None
    contracts: int = 0
    compared: int = 0
    taken: Counter = field(default_factory=Counter)
    refused: Counter = field(default_factory=Counter)
    # The reports of each kind of fault.
    faults: dict[str, list[str]] = field(default_factory=dict)

    def add(self, contract, opened, is_compared, error):
        """The steps of its opening are not counted."""
        taken = Counter(each.move for each in contract.story[len(opened.story) :])
        refused = Counter(move for move, _message in contract.refusals.elements())
        self.contracts, self.compared = self.contracts + 1, self.compared + is_compared
        self.taken, self.refused = self.taken + taken, self.refused + refused
        entry = {"offer": contract.offer, "taken": taken, "refused": refused.total()}
        entry |= {"seed": self.seed, "is_compared": is_compared}
        if error:
            failure = "".join(traceback.format_exception(error, limit=-3))
            report = f"A {contract.offer} contract:\n{replays.told(contract.story)}\n{failure}"
            self.faults.setdefault(kind_of(error), []).append(report)
            entry |= {"fault": kind_of(error), "report": report, "story": contract.story}
        if self.log:
            with self.log.open("a") as lines:
                print(json.dumps(entry), file=lines)

    def __str__(self):
        summary = (
            f"{self.contracts} contracts, {self.taken.total()} steps taken,"
            f" {self.refused.total()} refused, {self.compared} replays compared."
        )
        shortest = (f"{len(each)} like this. {min(each, key=len)}" for each in self.faults.values())
        return "\n\n".join([summary, *shortest])


def kind_of(error):
    """Its first line, without the figures."""
    return re.sub(r"-?\d[\d.,:-]*|None", "#", f"{type(error).__name__}: {error}".splitlines()[0])


class Openings(ExitStack):
    """An opening costs as much as ten other steps, so a few contracts in a row go on from one."""

    def __init__(self, world, shared_by):
        super().__init__()
        self.world, self.shared_by = world, shared_by
        self.offers, self.uses_left = cycle(IN_TURN), 0

    def prepare(self, dice):
        if not self.uses_left:
            self.close()
            self.contract = self.enter_context(Contract.begun(self.world, next(self.offers)))
            self.themes = some_themes(self.contract.offer, dice)
            playing.follow(self.contract, dice, opening(self.contract.offer, dice, self.themes))
            self.uses_left = self.shared_by
        self.uses_left -= 1


def contracts_from(openings, tally):
    class AnyContract(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.stack, self.dice, self.contract, self.error = ExitStack(), None, None, None

        @contextmanager
        def noting_a_fault(self):
            try:
                yield
            except Exception as error:
                self.error = error

        @initialize(throw=throws)
        def open(self, throw):
            # Hypothesis tries one beginning with many ends. The count makes each contract new.
            self.dice = Dice(f"{tally.seed} {tally.contracts} {throw}")
            with self.noting_a_fault():
                openings.prepare(self.dice)
                self.contract = self.stack.enter_context(openings.contract.branch())

        @rule(throw=throws)
        def make_a_move(self, throw):
            if not self.error:
                dice = Dice(f"{self.dice.random()} {throw}")
                with self.noting_a_fault():
                    chosen = playing.any_step(self.contract, dice, openings.themes, tally.taken)
                    playing.take(self.contract, chosen)

        def teardown(self):
            if not self.dice:
                return
            is_compared = False
            with self.stack, self.noting_a_fault():
                if not self.error:
                    playing.ending(self.contract)
                    outcome = replays.Outcome.of(self.contract)
            if not self.error and replays.can_be_replayed(outcome.story):
                with self.noting_a_fault():
                    seed = self.dice.randrange(1000)
                    is_compared = replays.replay(openings.contract, outcome, seed)
            opened = openings.contract
            tally.add(self.contract or opened, opened, is_compared, self.error)

    return AnyContract
