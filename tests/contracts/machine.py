"""The state machine, and the tally of a run. A fault ends its contract, and the run goes on."""

import json
import re
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from tests.contracts import playing, replays
from tests.contracts.carrier import FIBRE, INTERCONNECT, LEASED_LINES, MOBILE
from tests.contracts.contract import Contract
from tests.contracts.dice import Dice

# The two offers with the most moves come round twice as often.
IN_TURN = (LEASED_LINES, FIBRE, MOBILE, LEASED_LINES, FIBRE, INTERCONNECT)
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

    def add(self, contract, is_compared, error):
        taken = Counter(each.move for each in contract.story)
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


def contracts_in(world, tally):
    class AnyContract(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.stack, self.contract, self.error = ExitStack(), None, None

        @contextmanager
        def noting_a_fault(self):
            try:
                yield
            except Exception as error:
                self.error = error

        @initialize(throw=throws)
        def open(self, throw):
            offer = IN_TURN[tally.contracts % len(IN_TURN)]
            self.contract = self.stack.enter_context(Contract.begun(world, offer))
            # Hypothesis tries one beginning with many ends. The count makes each contract new.
            self.dice = Dice(f"{tally.seed} {tally.contracts} {throw}")
            self.themes = playing.some_themes(self.dice)
            with self.noting_a_fault():
                playing.follow(
                    self.contract, self.dice, playing.opening(offer, self.dice, self.themes)
                )

        @rule(throw=throws)
        def make_a_move(self, throw):
            if not self.error:
                dice = Dice(f"{self.dice.random()} {throw}")
                with self.noting_a_fault():
                    playing.take(self.contract, playing.any_step(self.contract, dice, self.themes))

        def teardown(self):
            if not self.contract:
                return
            is_compared = False
            with self.stack, self.noting_a_fault():
                if not self.error:
                    playing.ending(self.contract)
                    outcome = replays.Outcome.of(self.contract)
            if not self.error and replays.can_be_replayed(outcome.story):
                with self.noting_a_fault():
                    is_compared = replays.replay(world, outcome, self.dice.randrange(1000))
            tally.add(self.contract, is_compared, self.error)

    return AnyContract
