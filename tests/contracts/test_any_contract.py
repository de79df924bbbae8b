import os
from pathlib import Path

from hypothesis import HealthCheck, Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.contracts.machine import Openings, Tally, contracts_from

CONTRACTS = int(os.environ.get("CONTRACTS", 7))
STEPS = int(os.environ.get("CONTRACT_STEPS", 20))
SEED, LOG = os.environ.get("CONTRACT_SEED", "0"), os.environ.get("CONTRACT_LOG")


def test_any_contract_keeps_the_invariants(carrier):
    tally = Tally(SEED, Path(LOG) if LOG else None)
    unshrunk = settings(
        phases=[Phase.generate],
        max_examples=CONTRACTS,
        stateful_step_count=STEPS,
        suppress_health_check=list(HealthCheck),
    )
    with Openings(carrier, shared_by=min(max(CONTRACTS // 8, 1), 4)) as openings:
        run_state_machine_as_test(contracts_from(openings, tally), settings=unshrunk)
    print(tally)
    assert not tally.faults, f"{len(tally.faults)} kinds of fault, whose stories are printed"
    assert tally.refused.total() < tally.taken.total() / 5
    assert tally.compared
